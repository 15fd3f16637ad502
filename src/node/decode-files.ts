import { pathToFileURL } from 'node:url';
import { kindOf } from '../arrays.js';
import type { LendOutput } from '../options.js';
import type { Normalize } from '../transform/public-types.js';
import type { SampleType } from '../types.js';
import type { FileError } from './batch/errors.js';
import type { Outcome } from './batch/job.js';
import type { Items } from './batch/queue.js';
import { type DecodeFilesOptions, readFilesSettings, startDecodeRun } from './decode-run.js';
import type { Decoded } from './files.js';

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

function presentImage(path: string | URL, outcome: Outcome<unknown>): object {
  return outcome.error ? { path, error: outcome.error } : { path, image: outcome.value };
}

function presentValue(path: string | URL, outcome: Outcome<unknown>): object {
  return outcome.error ? { path, error: outcome.error } : { path, value: outcome.value };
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
  const run = readFilesSettings(paths, options);
  const { reused } = run;
  const map = moduleUrl(options?.map);
  if (map && reused) throw new TypeError('reuse cannot be used with map, whose results hold no image');
  const lendOutput: LendOutput | undefined =
    reused && (({ width, height, channels, size }) => reused.lend(size, width * height * channels));
  return startDecodeRun(
    paths,
    { ...run, map },
    { lendOutput, present: map ? presentValue : presentImage, onFinish: () => reused?.giveBack() },
  );
}
