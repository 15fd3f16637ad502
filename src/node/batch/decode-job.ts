// The job of `decodeFiles` and `decodeBatches`.

import { Buffer } from 'node:buffer';
import { isMainThread } from 'node:worker_threads';
import { NO_BYTES } from '../../arrays.js';
import { decodeBytes } from '../../decode/decode.js';
import { isLetterP } from '../../header/signatures.js';
import { abandonRoutine, InputBuffer, PAUSE, type Routine } from '../../streams/input-buffer.js';
import { SyncDriver } from '../../streams/sync-driver.js';
import { isTurnDue, takeTurn } from '../../streams/turns.js';
import type { SignalLike } from '../../streams/types.js';
import { type TransformSettings, transforms } from '../../transform/options.js';
import type { Image } from '../../types.js';
import { Descriptor } from '../descriptors.js';
import { decodeContents } from '../files.js';
import { type Fetched, openFile, SMALL_BYTES } from '../open-file.js';
import { naming, runOnOpened } from '../run-on-file.js';
import type { Job, Success } from './job.js';
import { LARGE_BYTES } from './read-ahead.js';
import type { ReusedMemory } from './reused-memory.js';

/** What a thread needs to make the job. */
export interface DecodeContext {
  settings: TransformSettings;
  /** The URL of the caller's module. */
  map?: string;
  readAhead?: number;
  batchSize?: number;
}

let hasEncouraged = false;

/**
 * glibc hands freed memory back to the system at once, and faulting it in again for the next images takes as long as
 * decoding them. It keeps twice the largest block that it has freed, up to 32 MiB: see mallopt(3). This block is
 * never touched, so it costs no memory.
 */
function encourageReuse(): void {
  if (!hasEncouraged) Buffer.allocUnsafeSlow(0x1ff0000);
  hasEncouraged = true;
}

const PAUSED = Symbol('paused');

/** Runs a routine on from where it is, until it ends or the event loop is due a turn. */
function* untilTurn(routine: Routine<Image>): Routine<Image | typeof PAUSED> {
  let next = routine.next(null);
  while (!next.done) {
    if (next.value === PAUSE && isTurnDue()) return PAUSED;
    next = routine.next(yield next.value);
  }
  return next.value;
}

/** Decodes with blocking reads, and then calls `close`. Only a file that outlasts its time slice costs a promise. */
function decodeNow(
  driver: SyncDriver,
  settings: TransformSettings,
  signal: SignalLike | undefined,
  close?: () => void,
): Image | Promise<Image> {
  const routine = decodeContents(driver.input, settings);
  const goOn = (): Image | Promise<Image> => {
    let image: Image | typeof PAUSED | undefined;
    try {
      if (signal?.aborted) throw signal.reason;
      image = driver.run(untilTurn(routine));
      return image === PAUSED ? takeTurn().then(goOn) : image;
    } finally {
      if (image !== PAUSED) {
        abandonRoutine(routine);
        close?.();
      }
    }
  };
  return goOn();
}

function decodeWholeFile(bytes: Uint8Array, settings: TransformSettings, signal?: SignalLike): Image | Promise<Image> {
  if (bytes.length < SMALL_BYTES && isLetterP(bytes[0]) && !transforms(settings)) return decodeBytes(bytes, settings);
  return decodeNow(new SyncDriver(new InputBuffer(false, bytes), undefined), settings, signal);
}

/** An ordinary file is read whole if it fits the `space`. */
function decodeFetched(
  path: string | undefined,
  fetched: Fetched | undefined,
  settings: TransformSettings,
  space: Uint8Array,
  signal?: SignalLike,
): Image | Promise<Image> {
  if (fetched && !(fetched instanceof Descriptor)) return decodeWholeFile(fetched, settings, signal);
  // On the main thread, a large file's reads could add up to a long wait for storage.
  const mayBlock = fetched?.length !== undefined && (fetched.length <= LARGE_BYTES || !isMainThread);
  if (!mayBlock)
    return runOnOpened(openFile(path as string, signal, fetched, 'for columns'), (input) =>
      decodeContents(input, settings),
    );
  // A transform goes through the file a few rows at a time, which stay in the cache.
  const whole = transforms(settings) ? undefined : fetched.takeWhole(space);
  if (whole) return decodeWholeFile(whole, settings, signal);
  return decodeNow(fetched.syncDriver(), settings, signal, () => fetched.closeNow());
}

function toSuccess(image: Image): Success<Image> {
  const { data } = image;
  // Asking a small array for its buffer makes V8 allocate one.
  return { value: image, bytes: data.byteLength, transfer: isMainThread ? undefined : (data.buffer as ArrayBuffer) };
}

/** A `map` may fill one array again and again. A worker's message copies each value, and with `copies` so does this. */
export function withMap(job: Job<Image>, map: string, copies: boolean): Job<unknown> {
  let mapImage: (image: Image, path: string | undefined) => unknown;
  return {
    ...job,
    async prepare() {
      mapImage = (await import(map)).default;
      if (typeof mapImage !== 'function') throw new TypeError(`map must have a function as its default export: ${map}`);
    },
    async perform(request, fetched, signal) {
      const { value: image, bytes } = await job.perform(request, fetched, signal);
      const value = await mapImage(image, request.path);
      return { value: copies ? structuredClone(value) : value, bytes };
    },
  };
}

/** With `reused`, files are read into that memory, which saves a copy if the outputs lie in it too. */
export function decodeJob({ settings, readAhead, batchSize }: DecodeContext, reused?: ReusedMemory): Job<Image> {
  encourageReuse();
  return {
    readAhead,
    batchSize,
    needsPart: settings.crop !== undefined,
    perform({ path, options }, fetched, signal) {
      const own = options ? { ...settings, ...options } : settings;
      const fail = (error: unknown): never => {
        throw path === undefined ? error : naming(path, error, signal);
      };
      try {
        const image = decodeFetched(path, fetched, own, reused?.input ?? NO_BYTES, signal);
        return image instanceof Promise ? image.then(toSuccess, fail) : toSuccess(image);
      } catch (error) {
        return fail(error);
      }
    },
  };
}
