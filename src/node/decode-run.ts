// What `decodeFiles` and `decodeBatches` share: their options, and the run that those ask for.

import { asBytes, kindOf } from '../arrays.js';
import { BOOLEANS, checkOptions, type LendOutput, oneOf, wholeNumber } from '../options.js';
import { readSignal } from '../streams/signals.js';
import type { AbortOptions, SignalLike } from '../streams/types.js';
import { readTransformSettings } from '../transform/options.js';
import type { Normalize, TransformOptions } from '../transform/public-types.js';
import type { Samples, SampleType } from '../types.js';
import { type DecodeContext, decodeJob, withMap } from './batch/decode-job.js';
import type { Grouping, Job } from './batch/job.js';
import type { Items } from './batch/queue.js';
import { ReusedMemory } from './batch/reused-memory.js';
import { type RunSettings, runInOrder } from './batch/run.js';
import type { ThreadSettings } from './batch/thread-policy.js';
import { PASS_AS_ITEM, type PathOrItem, requestOf } from './items.js';

export interface DecodeFilesOptions<
  Type extends SampleType = SampleType,
  Normal extends Normalize | undefined = Normalize | undefined,
> extends Omit<TransformOptions<Type, Samples, Normal>, 'into' | 'copy'>,
    AbortOptions {
  /**
   * How many worker threads to use. With 0, all is done on the calling thread.
   * @default up to one a core for a `map` or a long run of `resize`, and else 0
   */
  threads?: number | undefined;
  /**
   * How many files may be open or waiting beyond the one that is being decoded.
   * @default 0 while storage answers at once, and more when it is slow
   */
  readAhead?: number | undefined;
  /**
   * Saves allocating: each result's `data` may be overwritten once the next result is asked for.
   * @default false
   */
  reuse?: boolean | undefined;
}

/** Further ahead, files only leave the processor's cache before their turn, and slow the collector down. */
const MOST_READ_AHEAD = 1024;

/** The arguments, checked. */
export interface FilesSettings extends DecodeContext {
  threads: number | undefined;
  /** Set with `reuse`. */
  reused: ReusedMemory | undefined;
  signal: SignalLike | undefined;
}

export function readFilesSettings(paths: Items<unknown>, options: DecodeFilesOptions = {}): FilesSettings {
  if (asBytes(paths)) throw new TypeError(`paths must be a list, not bytes; ${PASS_AS_ITEM}, in an array`);
  if (!paths || typeof paths !== 'object' || !(Symbol.iterator in paths || Symbol.asyncIterator in paths)) {
    throw new TypeError(`paths must be an iterable or async iterable of paths, such as an array; got ${kindOf(paths)}`);
  }
  const settings = {
    ...readTransformSettings({ ...checkOptions(options), map: undefined } as DecodeFilesOptions),
    copy: true,
  };
  if (settings.into)
    throw new TypeError('into cannot be used with many files; reuse: true lends one array for them all');
  const { threads, readAhead } = options;
  return {
    settings,
    threads: threads === undefined ? undefined : wholeNumber('threads', threads, 0, 1024),
    readAhead:
      readAhead === undefined ? undefined : Math.min(wholeNumber('readAhead', readAhead, 0, 0x10000), MOST_READ_AHEAD),
    reused: oneOf('reuse', options.reuse, BOOLEANS) ? ReusedMemory.take() : undefined,
    signal: readSignal(options),
  };
}

/** The image of a resize, or a whole batch, takes about so long to send. Any other takes longer than it does to decode. */
const SENDING_MS = 1;

interface Collector<Item, Value, Result> extends Pick<RunSettings<Item, Value, Result>, 'present' | 'onFinish'> {
  /** Serves the images that are decoded on this thread. */
  lendOutput: LendOutput | undefined;
  grouping?: Grouping;
}

export function startDecodeRun<Item extends PathOrItem, Value, Result>(
  paths: Items<Item>,
  { threads: asked, reused, signal, ...context }: FilesSettings,
  { lendOutput, grouping, present, onFinish }: Collector<Item, Value, Result>,
): AsyncGenerator<Result, void> {
  const { settings, map, batchSize = 1 } = context;
  const hasMap = map !== undefined;
  const mayUseThreads = asked === undefined ? hasMap || settings.resize !== undefined : asked > 0;
  const threads: ThreadSettings = {
    worker: 'dist/node/worker.js',
    context,
    asked,
    isRequired: asked !== undefined,
    isLong: hasMap,
    sendingMs: SENDING_MS / batchSize,
    grouping,
  };
  const job = decodeJob({ ...context, settings: { ...settings, lendOutput } }, reused);
  return runInOrder(paths, {
    job: (hasMap ? withMap(job, map, asked !== 0) : job) as Job<Value>,
    requestOf,
    lendsBytes: true,
    present,
    onFinish,
    threads: mayUseThreads ? threads : undefined,
    signal,
  });
}
