import { closeSync, fstatSync, openSync } from 'node:fs';
import { joined } from '../../arrays.js';
import { FilePosition } from '../../node/descriptors.js';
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

export async function openInput(origin: string | AsyncSource, settings: Settings): Promise<Opened> {
  const isFile = typeof origin === 'string' && !!statusOf(origin)?.isFile();
  const { driver, close } =
    typeof origin !== 'string'
      ? { driver: new AsyncDriver(origin, false, NEVER), close: undefined }
      : isFile
        ? openOrdinary(origin)
        : await openFile(onDisk(origin), NEVER);
  const letGo = async (): Promise<void> => {
    driver.release();
    await close?.();
  };
  const contents = await driver
    .run(openContents(driver.input, settings))
    .catch((error) => letGo().then(() => Promise.reject(error)));
  const { input } = contents;
  let room = isFile || input.length !== undefined ? 0 : SEEN_BYTES;
  const chunks: Uint8Array[] = [];
  const keep = (chunk: Uint8Array | null): Uint8Array | null => {
    room -= chunk?.length ?? 0;
    if (room < 0) chunks.length = 0;
    else if (chunk) chunks.push(chunk.slice());
    return chunk;
  };
  keep(input.bytes as Uint8Array);

  function* keeping<Result>(steps: Steps<Result>): Steps<Result> {
    let step = steps.next();
    while (!step.done) step = steps.next(keep(yield step.value));
    return step.value;
  }
  function* caught<Result>(steps: Steps<Result>): Steps<() => Result> {
    try {
      const result = yield* contents.through(keeping(steps));
      return () => result;
    } catch (error) {
      return () => {
        throw error;
      };
    }
  }
  return {
    input,
    run: async (steps) => (await driver.run(caught(steps)))(),
    isFile,
    seen: () => (room < 0 ? undefined : joined(chunks)),
    close: () => letGo().finally(contents.close),
  };
}

/** All of an input that has just been opened, or undefined if it has more than `maxBytes`. It consumes nothing. */
export async function wholeOf({ input, run }: Opened, maxBytes: number): Promise<Uint8Array | undefined> {
  if ((input.length ?? 0) > maxBytes) return undefined;
  await run(input.peek((input.length ?? maxBytes) + 1));
  return input.ended && input.bytes.length <= maxBytes ? (input.bytes as Uint8Array) : undefined;
}
