import { availableParallelism } from 'node:os';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { kindOf } from '../arrays.js';
import { wholeNumber } from '../options.js';
import { readSignal } from '../streams/signals.js';
import type { AbortOptions, SignalLike } from '../streams/types.js';
import { readTransformSettings } from '../transform/options.js';
import type { Normalize, TransformOptions } from '../transform/public-types.js';
import type { Samples, SampleType } from '../types.js';
import { runAdaptively } from './batch/adaptive.js';
import { type DecodeContext, decodeJob, decodeWork } from './batch/decode-job.js';
import type { FileError } from './batch/errors.js';
import { runHere } from './batch/here.js';
import type { Outcome, Work } from './batch/job.js';
import type { Items } from './batch/supply.js';
import { runInThreads } from './batch/threads.js';
import type { Decoded } from './files.js';

export interface DecodeFilesOptions<
  Type extends SampleType = SampleType,
  Normal extends Normalize | undefined = Normalize | undefined,
> extends Omit<TransformOptions<Type, Samples, Normal>, 'into' | 'copy'>,
    AbortOptions {
  /** Worker threads; 0 is none. By default up to one a core for a `map` or a long run of `resize`, and else none. */
  threads?: number;
}

export interface MapFilesOptions extends DecodeFilesOptions {
  /** The URL of a module whose default export, `(image, path) => value`, runs beside the decoder. */
  map: URL | string;
}

export type ImageResult<Path, Result> =
  { path: Path; image: Result; error?: undefined } | { path: Path; image?: undefined; error: FileError };

export type ValueResult<Path, Value> =
  { path: Path; value: Value; error?: undefined } | { path: Path; value?: undefined; error: FileError };

function moduleUrl(map: unknown): string | undefined {
  if (map instanceof URL) return map.href;
  if (typeof map === 'string') return /^[a-z][a-z+]+:/i.test(map) ? map : pathToFileURL(map).href;
  if (map === undefined) return undefined;
  throw new TypeError(`map must be the URL of a module, because a function cannot cross threads; got ${kindOf(map)}`);
}

type AnyPath = string | URL;

function presentImage(outcome: Outcome<AnyPath, unknown>): object {
  return outcome.error ? { path: outcome.item, error: outcome.error } : { path: outcome.item, image: outcome.value };
}

function presentValue(outcome: Outcome<AnyPath, unknown>): object {
  return outcome.error ? { path: outcome.item, error: outcome.error } : { path: outcome.item, value: outcome.value };
}

function onPaths(work: Work<string, unknown>): Work<AnyPath, unknown> {
  return (path, signal) => work(toPathText(path), signal);
}

async function* mapHere(
  paths: Items<AnyPath>,
  context: DecodeContext,
  signal?: SignalLike,
): AsyncGenerator<object, void> {
  yield* runHere(paths, onPaths(await decodeJob(context)), presentValue, signal);
}

async function* decodeInThreads(
  paths: Items<AnyPath>,
  context: DecodeContext,
  threads: number | undefined,
  signal?: SignalLike,
): AsyncGenerator<object, void> {
  const pool = {
    worker: 'dist/node/worker.js',
    job: decodeJob,
    context,
    threads: threads ?? availableParallelism(),
    isEager: !!threads || !context.map,
    isOptional: !threads && !context.map,
    toMessage: (path: AnyPath) => toPathText(path),
  };
  const inThreads = (rest: Items<AnyPath>): AsyncGenerator<Outcome<AnyPath, unknown>, void> =>
    runInThreads(rest, pool, signal);
  const outcomes =
    threads || context.map
      ? inThreads(paths)
      : runAdaptively(paths, onPaths(decodeWork(context.settings)), inThreads, signal);
  const present = context.map ? presentValue : presentImage;
  for await (const outcome of outcomes) yield present(outcome);
}

function toPathText(path: unknown): string {
  return path instanceof URL ? fileURLToPath(path) : (path as string);
}

/** Decodes many files, and gives what `map` makes of each in input order. A bad file costs only its own result. */
export function decodeFiles<Value = unknown, Path extends string | URL = string>(
  paths: Items<Path>,
  options: MapFilesOptions,
): AsyncGenerator<ValueResult<Path, Value>, void>;
/** Decodes many files, and gives their images in input order. A bad file costs only its own result. */
export function decodeFiles<
  Path extends string | URL,
  Type extends SampleType = 'stored',
  Normal extends Normalize | undefined = undefined,
>(
  paths: Items<Path>,
  options?: DecodeFilesOptions<Type, Normal>,
): AsyncGenerator<ImageResult<Path, Decoded<Type, never, Normal>>, void>;
export function decodeFiles(
  paths: Items<string | URL>,
  options?: Partial<MapFilesOptions>,
): AsyncGenerator<unknown, void> {
  if (!paths || typeof paths !== 'object' || !(Symbol.iterator in paths || Symbol.asyncIterator in paths)) {
    throw new TypeError(`paths must be an iterable or async iterable of paths, such as an array; got ${kindOf(paths)}`);
  }
  const settings = { ...readTransformSettings(options), copy: true };
  if (settings.into) throw new TypeError('into cannot be used with decodeFiles, whose images may all be alive at once');
  const threads = options?.threads === undefined ? undefined : wholeNumber('threads', options.threads, 0, 1024);
  const map = moduleUrl(options?.map);
  const signal = readSignal(options);
  // A resize leaves few pixels to send between threads.
  const mayPay = !!settings.resize && availableParallelism() > 1;
  if (threads ?? (map || mayPay)) return decodeInThreads(paths, { settings, map }, threads, signal);
  if (map) return mapHere(paths, { settings, map }, signal);
  return runHere(paths, onPaths(decodeWork(settings)), presentImage, signal);
}
