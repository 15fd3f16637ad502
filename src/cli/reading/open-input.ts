import { closeSync, fstatSync, openSync } from 'node:fs';
import { joined } from '../../arrays.js';
import { rawBytesOf } from '../../cursor.js';
import { FilePosition } from '../../node/descriptors.js';
import type { Contents } from '../../node/gzip.js';
import { openContents } from '../../node/gzip.js';
import { type OpenFile, openFile, READ_AT_ONCE } from '../../node/open-file.js';
import type { Settings } from '../../options.js';
import { AsyncDriver } from '../../streams/async-driver.js';
import type { InputBuffer, Steps } from '../../streams/input-buffer.js';
import type { AsyncSource } from '../../streams/types.js';
import type { Run } from '../../transform/row-chunks.js';
import { onDisk, statusOf } from '../paths.js';

/** The contents of a file or a stream, inflated if need be. */
export interface Opened {
  input: InputBuffer;
  /** Steps that fail leave it open, so that the rest can still be read to find the cause. */
  run: Run;
  /** It can be opened a second time. */
  isFile: boolean;
  /** Of a stream: all that has been read, unless that is too much. */
  seen(): Uint8Array | undefined;
  close(): Promise<void>;
}

/** The most of a stream that is kept in case it turns out to be bad. */
export const SEEN_BYTES = 0x800000;

/** A driver that has a signal lets the event loop turn now and then, where an interrupt is heard. */
const NEVER = new AbortController().signal;

/** Blocking reads are several times as fast on small files. */
function openOrdinary(path: string): OpenFile {
  const fd = openSync(onDisk(path), READ_AT_ONCE);
  const file = FilePosition.of(fstatSync(fd));
  const source = (file ?? new FilePosition(0)).sourceOf(fd);
  return { driver: new AsyncDriver(source, false, NEVER, file), close: async () => closeSync(fd) };
}

/** Opens a file of any kind, or takes a stream. */
async function openOrigin(origin: string | AsyncSource, isFile: boolean): Promise<OpenFile> {
  if (typeof origin !== 'string') return { driver: new AsyncDriver(origin, false, NEVER), close: async () => {} };
  return isFile ? openOrdinary(origin) : openFile(onDisk(origin), NEVER);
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

export async function openInput(origin: string | AsyncSource, settings: Settings): Promise<Opened> {
  const isFile = typeof origin === 'string' && statusOf(origin)?.isFile() === true;
  const { driver, close } = await openOrigin(origin, isFile);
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
  const recording = isFile || input.length !== undefined ? undefined : new Recording();
  recording?.add(rawBytesOf(input));
  return {
    input,
    async run(steps) {
      const outcome = await driver.run(settled(contents.through(recording?.during(steps) ?? steps)));
      if ('error' in outcome) throw outcome.error;
      return outcome.result;
    },
    isFile,
    seen: () => recording?.bytes(),
    close: () => letGo().finally(contents.close),
  };
}

/** All of an input that has just been opened, or undefined if it has more than `maxBytes`. It consumes nothing. */
export async function wholeOf({ input, run }: Opened, maxBytes: number): Promise<Uint8Array | undefined> {
  if ((input.length ?? 0) > maxBytes) return undefined;
  await run(input.peek((input.length ?? maxBytes) + 1));
  return input.ended && input.bytes.length <= maxBytes ? rawBytesOf(input) : undefined;
}
