import { closeSync, fstatSync, openSync } from 'node:fs';
import { joined, NO_BYTES } from '../../arrays.js';
import { positionOf, rawBytesOf } from '../../cursor.js';
import type { FetchedFile } from '../../node/batch/fetch.js';
import { FilePosition } from '../../node/descriptors.js';
import { isWatchable, type OpenFile, openFile, READ_AT_ONCE, watchPipe } from '../../node/open-file.js';
import { type Contents, openContents } from '../../node/unpacking/contents.js';
import type { Settings } from '../../options.js';
import { AsyncDriver } from '../../streams/async-driver.js';
import { discard, type InputBuffer, type Steps } from '../../streams/input-buffer.js';
import type { AsyncSource } from '../../streams/types.js';
import type { Run } from '../../transform/row-chunks.js';
import { onDisk, statusOf } from '../paths.js';

/** A file, which a run may have fetched already, or a stream. */
export type InputOrigin = NamedFile | { source: AsyncSource };

interface NamedFile {
  path: string;
  file?: FetchedFile;
}

/** The contents of a file or a stream, inflated if need be. */
export interface Opened {
  input: InputBuffer;
  contents: Contents;
  /** Steps that fail leave it open, so that the rest can still be read to find the cause. */
  run: Run;
  /** Set for an ordinary file, which can be opened a second time. */
  path: string | undefined;
  /** Of a stream: all that has been read, unless that is too much. */
  seen(): Uint8Array | undefined;
  close(): Promise<void>;
}

/** The most of a stream that is kept in case it turns out to be bad. */
export const SEEN_BYTES = 0x800000;

/** A driver that has a signal lets the event loop turn now and then, where an interrupt is heard. */
const NEVER = new AbortController().signal;

/** `path` is set for an ordinary file. */
type OpenOrigin = OpenFile & { path?: string };

function openSource(source: AsyncSource): OpenFile {
  return { driver: new AsyncDriver(source, false, NEVER), close: async () => {} };
}

async function openNamedFile({ path, file }: NamedFile): Promise<OpenOrigin> {
  if (!file && !statusOf(path)?.isFile()) return openFile(onDisk(path), NEVER);
  const { fd, bytes } = file ?? { fd: openSync(onDisk(path), READ_AT_ONCE), bytes: NO_BYTES };
  if (fd === undefined) return { ...openSource(bytes), path };
  const position = FilePosition.of(fstatSync(fd));
  if (!position) {
    // Opening a pipe has woken its writer, so it must be read through this very descriptor.
    if (isWatchable(fd)) return watchPipe(fd, NEVER);
    closeSync(fd);
    return openFile(onDisk(path), NEVER);
  }
  // Blocking reads are several times as fast.
  const driver = new AsyncDriver(position.sourceOf(fd), false, NEVER, position);
  position.startWith(bytes, driver.input);
  return { driver, close: async () => closeSync(fd), path };
}

/** Keeps a copy of the start of a stream, and forgets it once that passes `SEEN_BYTES`. */
class Recording {
  #chunks: Uint8Array[] | undefined = [];
  #length = 0;

  add(chunk: Uint8Array): void {
    this.#length += chunk.length;
    if (this.#length > SEEN_BYTES) this.#chunks = undefined;
    this.#chunks?.push(chunk.slice());
  }

  /** The same steps, with all that they are sent recorded. */
  *during<Result>(steps: Steps<Result>): Steps<Result> {
    let step = steps.next();
    while (!step.done) {
      const chunk = yield step.value;
      if (chunk) this.add(chunk);
      step = steps.next(chunk);
    }
    return step.value;
  }

  bytes(): Uint8Array | undefined {
    return this.#chunks && joined(this.#chunks);
  }
}

/** Gives a failure as a value, because a driver that sees one closes its source. */
function* settled<Result>(steps: Steps<Result>): Steps<{ result: Result } | { error: unknown }> {
  try {
    return { result: yield* steps };
  } catch (error) {
    return { error };
  }
}

export async function openInput(origin: InputOrigin, settings: Settings): Promise<Opened> {
  const { driver, close, path }: OpenOrigin =
    'source' in origin ? openSource(origin.source) : await openNamedFile(origin);
  const letGo = async (): Promise<void> => {
    driver.release();
    await close();
  };
  let contents: Contents;
  try {
    contents = await driver.run(openContents(driver.input, settings));
  } catch (error) {
    await letGo();
    throw error;
  }
  const { input } = contents;
  const recording = path !== undefined || input.length !== undefined ? undefined : new Recording();
  recording?.add(rawBytesOf(input));
  return {
    input,
    contents,
    async run(steps) {
      const outcome = await driver.run(settled(contents.through(recording?.during(steps) ?? steps)));
      if ('error' in outcome) throw outcome.error;
      return outcome.result;
    },
    path,
    seen: () => recording?.bytes(),
    close: () => letGo().finally(() => contents.close()),
  };
}

/** The length of an input that can seek, or some number over `maxBytes`. */
function* measure(input: InputBuffer, maxBytes: number): Steps<number> {
  yield* discard(input, maxBytes + 1);
  const length = positionOf(input);
  input.seek(0);
  return length;
}

/** All of an input that has just been opened, or undefined if it has more than `maxBytes`. It consumes nothing. */
export async function wholeOf({ input, contents, run }: Opened, maxBytes: number): Promise<Uint8Array | undefined> {
  contents.allow(maxBytes);
  const length = input.length ?? (input.canSeek ? await run(measure(input, maxBytes)) : undefined);
  if (length !== undefined && length > maxBytes) return undefined;
  await run(input.peek((length ?? maxBytes) + 1));
  return input.ended && input.bytes.length <= maxBytes ? rawBytesOf(input) : undefined;
}
