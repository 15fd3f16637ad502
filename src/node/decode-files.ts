import { availableParallelism } from 'node:os';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { kindOf } from '../arrays.js';
import { readSettings, wholeNumber } from '../options.js';
import { readSignal } from '../readers/async-driver.js';
import type { AbortOptions, SignalLike } from '../readers/source-types.js';
import type { DataOf, DecodeOptions, Image, SampleType } from '../types.js';
import { type DecodeContext, decodeJob, decodeWork } from './batch/decode-job.js';
import type { FileError } from './batch/errors.js';
import type { Outcome } from './batch/job.js';
import { runHere, runInThreads } from './batch/run.js';
import type { Items } from './batch/supply.js';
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

async function* decodeEach<Path extends string | URL>(
  paths: Items<Path>,
  context: DecodeContext,
  threads: number | undefined,
  signal: SignalLike | undefined,
): AsyncGenerator<unknown, void> {
  const { settings, map } = context;
  let outcomes: AsyncIterable<Outcome<Path, unknown>>;
  if (threads ?? map) {
    const pool = {
      worker: packageFile('dist/node/worker.js'),
      context,
      threads: threads ?? availableParallelism(),
      isEager: !!threads,
    };
    outcomes = runInThreads(paths, { ...pool, toMessage: toPathText }, signal);
  } else {
    const work = map ? await decodeJob(context) : decodeWork(settings, signal);
    outcomes = runHere<Path, unknown>(paths, (path) => work(toPathText(path)), signal);
  }
  for await (const outcome of outcomes) {
    const path = outcome.item;
    if (outcome.error) yield { path, error: outcome.error };
    else yield map ? { path, value: outcome.value } : { path, image: outcome.value };
  }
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
  const settings = readSettings(options);
  if (settings.into) throw new TypeError('into cannot be used with decodeFiles, whose images may all be alive at once');
  const threads = options?.threads === undefined ? undefined : wholeNumber('threads', options.threads, 0, 1024);
  return decodeEach(paths, { settings, map: moduleUrl(options?.map) }, threads, readSignal(options));
}
