import { pathToFileURL } from 'node:url';
import { kindOf } from '../arrays.js';
import type { LendOutput } from '../options.js';
import type { Normalize } from '../transform/public-types.js';
import type { SampleType } from '../types.js';
import type { FileError } from './batch/errors.js';
import type { FileResult } from './batch/job.js';
import type { Items } from './batch/queue.js';
import { type DecodeFilesOptions, readFilesSettings, startDecodeRun } from './decode-run.js';
import type { FileImage } from './files.js';
import { type PathOf, type PathOrItem, pathOf } from './items.js';

export interface MapFilesOptions extends DecodeFilesOptions {
  /** The URL of a module whose default export, `(image, path) => value`, runs beside the decoder. */
  map: URL | string;
}

/** Says which file a result is about. */
export interface Origin<Item> {
  /** Undefined for an item that has `bytes`. */
  path: PathOf<Item>;
  /** What was given for the file: the very same item, or the path. */
  item: Item;
}

export type ImageResult<Item, Result> = Origin<Item> &
  ({ image: Result; error?: undefined } | { image?: undefined; error: FileError });

export type ValueResult<Item, Value> = Origin<Item> &
  ({ value: Value; error?: undefined } | { value?: undefined; error: FileError });

function moduleUrl(map: unknown): string | undefined {
  if (map instanceof URL) return map.href;
  if (typeof map === 'string') return /^[a-z][a-z+]+:/i.test(map) ? map : pathToFileURL(map).href;
  if (map === undefined) return undefined;
  throw new TypeError(`map must be the URL of a module, because a function cannot cross threads; got ${kindOf(map)}`);
}

/**
 * Decodes many Netpbm files on worker threads, and gives what the `map` module makes of each, in input order. A bad
 * file has an `error` in place of its `value`.
 *
 * @example
 * const map = new URL('./brightness.js', import.meta.url);
 * for await (const { path, value } of decodeFiles<number>(paths, { map })) console.log(path, value);
 *
 * @throws {TypeError | RangeError} If an argument or option is wrong.
 * @throws What `paths` itself throws, or the signal's reason if it aborts. A bad file never throws.
 */
export function decodeFiles<Value = unknown, Item extends PathOrItem = string>(
  paths: Items<Item>,
  options: MapFilesOptions,
): AsyncGenerator<ValueResult<Item, Value>, void>;
/**
 * Decodes and transforms many Netpbm files, and gives their images in input order. A bad file has an `error` in place
 * of its `image`.
 *
 * @example
 * for await (const result of decodeFiles(paths, { resize: { width: 64 } })) {
 *   console.log(result.path, result.error?.message ?? result.image?.height);
 * }
 *
 * @throws {TypeError | RangeError} If an argument or option is wrong.
 * @throws What `paths` itself throws, or the signal's reason if it aborts. A bad file never throws.
 */
export function decodeFiles<
  Item extends PathOrItem,
  Type extends SampleType = 'stored',
  Normal extends Normalize | undefined = undefined,
>(
  paths: Items<Item>,
  options?: DecodeFilesOptions<Type, Normal>,
): AsyncGenerator<ImageResult<Item, FileImage<Type, never, Normal>>, void>;
export function decodeFiles(
  paths: Items<PathOrItem>,
  options?: Partial<MapFilesOptions>,
): AsyncGenerator<unknown, void> {
  const run = readFilesSettings(paths, options);
  const { reused } = run;
  const map = moduleUrl(options?.map);
  if (map && reused) throw new TypeError('reuse cannot be used with map, whose results hold no image');
  const lendOutput: LendOutput | undefined =
    reused && (({ width, height, channels, size }) => reused.lend(size, width * height * channels));
  const present = (item: PathOrItem, result: FileResult<unknown>): object => {
    const path = pathOf(item);
    if (result.error) return { path, item, error: result.error };
    return map ? { path, item, value: result.value } : { path, item, image: result.value };
  };
  return startDecodeRun(paths, { ...run, map }, { lendOutput, present, onFinish: () => reused?.giveBack() });
}
