import { availableParallelism } from 'node:os';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { kindOf } from '../arrays.js';
import { readSettings, wholeNumber } from '../options.js';
import { readSignal } from '../streams/signals.js';
import type { AbortOptions, SignalLike } from '../streams/types.js';
import type { DataOf, DecodeOptions, Image, SampleType } from '../types.js';
import { type DecodeContext, decodeJob, decodeWork } from './batch/decode-job.js';
import type { FileError } from './batch/errors.js';
import { runHere } from './batch/here.js';
import type { Outcome, Work } from './batch/job.js';
import type { Items } from './batch/supply.js';
import { runInThreads } from './batch/threads.js';
import { packageFile } from './locations.js';

export interface DecodeFilesOptions<Type extends SampleType = SampleType>
  extends Omit<DecodeOptions<Type>, 'into' | 'copy'>,
    AbortOptions {
  /** Worker threads; 0 is none. By default there are none without a `map`, and up to one a core with one. */
  threads?: number;
}

export interface MapFilesOptions extends DecodeFilesOptions {
  /** The URL of a module whose default export, `(image, path) => value`, runs beside the decoder. */
  map: URL | string;
}

export type ImageResult<Path, Decoded> =
  { path: Path; image: Decoded; error?: undefined } | { path: Path; image?: undefined; error: FileError };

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
    worker: packageFile('dist/node/worker.js'),
    job: decodeJob,
    context,
    threads: threads ?? availableParallelism(),
    isEager: !!threads,
    toMessage: (path: AnyPath) => toPathText(path),
  };
  const present = context.map ? presentValue : presentImage;
  for await (const outcome of runInThreads(paths, pool, signal)) yield present(outcome);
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
export function decodeFiles<Path extends string | URL, Type extends SampleType = 'stored'>(
  paths: Items<Path>,
  options?: DecodeFilesOptions<Type>,
): AsyncGenerator<ImageResult<Path, Image<DataOf<Type>>>, void>;
export function decodeFiles(
  paths: Items<string | URL>,
  options?: Partial<MapFilesOptions>,
): AsyncGenerator<unknown, void> {
  if (!paths || typeof paths !== 'object' || !(Symbol.iterator in paths || Symbol.asyncIterator in paths)) {
    throw new TypeError(`paths must be an iterable or async iterable of paths, such as an array; got ${kindOf(paths)}`);
  }
  const settings = { ...readSettings(options), copy: true };
  if (settings.into) throw new TypeError('into cannot be used with decodeFiles, whose images may all be alive at once');
  const threads = options?.threads === undefined ? undefined : wholeNumber('threads', options.threads, 0, 1024);
  const map = moduleUrl(options?.map);
  const signal = readSignal(options);
  if (threads ?? map) return decodeInThreads(paths, { settings, map }, threads, signal);
  if (map) return mapHere(paths, { settings, map }, signal);
  return runHere(paths, onPaths(decodeWork(settings)), presentImage, signal);
}
