import { arrayOfSize } from '../arrays.js';
import { PnmError } from '../errors.js';
import { overLimit } from '../faults.js';
import { checkObject, type OutputForm, oneOf, refuseMap, wholeNumber } from '../options.js';
import { formatOfMaxval, formatOfType } from '../strips/plan.js';
import type { TransformSettings } from '../transform/options.js';
import type { Normalize, TransformedData } from '../transform/public-types.js';
import type { Image, Samples, SampleType } from '../types.js';
import { type Allocate, BatchArray, lengthOf, type PiledImage, unzeroedSamples } from './batch/batch-array.js';
import { type FileError, toError } from './batch/errors.js';
import type { FileResult } from './batch/job.js';
import { Piles } from './batch/piles.js';
import type { Items } from './batch/queue.js';
import { type DecodeFilesOptions, type FilesSettings, readFilesSettings, startDecodeRun } from './decode-run.js';
import { bytesIn, type PathOf, type PathOrItem, pathOf } from './items.js';

export interface DecodeBatchesOptions<
  Type extends SampleType = SampleType,
  Normal extends Normalize | undefined = Normalize | undefined,
> extends DecodeFilesOptions<Type, Normal> {
  /** How many images make a batch. Only the last batch may have fewer. */
  batchSize: number;
  /**
   * What a file that takes no slot does. With 'throw' it ends the run, after the full batches before it, with an error
   * that has its `path` and `item`. With 'skip' it is listed in its batch's `errors`.
   * @default 'throw'
   */
  onError?: 'throw' | 'skip' | undefined;
}

export interface Batch<Item, Data extends Samples = Samples> {
  /** The batch's n images, one after another. */
  data: Data;
  /** `[n, channels, height, width]` with `planar`, else `[n, height, width, channels]`. */
  shape: [number, number, number, number];
  /** The path of each image in the batch, in input order. It is undefined for an item with `bytes`. */
  paths: PathOf<Item>[];
  /** What was given for each image in the batch: the very same item, or the path. */
  items: Item[];
  /** The value that is white in each image. Where they differ, `type` or `maxval` makes them alike. */
  maxvals: number[];
  /** With `onError: 'skip'`: the files that failed since the last batch. They take no slot. */
  errors: { path: PathOf<Item>; item: Item; error: FileError }[];
}

/** With no image at all, only the options say what kind of array to give. */
function emptyForm({ type, maxval = 1 }: TransformSettings): OutputForm {
  return { width: 0, height: 0, channels: 0, size: formatOfType(type, formatOfMaxval(maxval)).size };
}

/** Failed items wait for their batch with their bytes. They may hold this much, or `maxBytes` if that is more. */
const MOST_FAILED_BYTES = 2 ** 30;

type Lists<Item> = Omit<Batch<Item>, 'data' | 'shape'>;

function emptyLists<Item>(): Lists<Item> {
  return { paths: [], items: [], maxvals: [], errors: [] };
}

async function* gather<Item extends PathOrItem>(
  items: Items<Item>,
  run: FilesSettings,
  batchSize: number,
  skips: boolean,
): AsyncGenerator<Batch<Item>, void> {
  const { settings, reused } = run;
  const allocate: Allocate = reused ? (size, length) => reused.lend(size, length) : unzeroedSamples;
  const array = new BatchArray(batchSize, allocate);
  const piles = new Piles(array, batchSize);
  let lists = emptyLists<Item>();
  let failedBytes = 0;

  function addError(item: Item, error: FileError): void {
    if (!skips) throw Object.assign(error, { path: error.path ?? pathOf(item), item });
    const { errors } = lists;
    const mostBytes = Math.max(MOST_FAILED_BYTES, settings.maxBytes);
    errors.push({ path: pathOf(item) as PathOf<Item>, item, error });
    failedBytes += bytesIn(item);
    if (failedBytes <= mostBytes) return;
    const cause = errors[0].error;
    const problem = `${errors.length} items have failed in one batch, the first with "${cause.message}". They hold ${failedBytes} bytes`;
    throw new PnmError('LIMIT_EXCEEDED', overLimit(problem, mostBytes, 'mend that first error'), 0, { cause });
  }

  function addFile(item: Item, result: FileResult<Image | PiledImage>): void {
    if (result.error) return void addError(item, result.error);
    const { value } = result;
    try {
      if (Array.isArray(value)) array.addPiled(value, array.form as OutputForm);
      else {
        array.add(value);
        piles.ownImages++;
      }
    } catch (error) {
      return void addError(item, toError(error));
    }
    lists.paths.push(pathOf(item) as PathOf<Item>);
    lists.items.push(item);
    lists.maxvals.push(Array.isArray(value) ? value[2] : value.maxval);
  }

  function* giveBatch(): Generator<Batch<Item>, void> {
    const form = array.form ?? emptyForm(settings);
    const { width, height, channels } = form;
    const { count } = array;
    const shape: Batch<Item>['shape'] = settings.planar
      ? [count, channels, height, width]
      : [count, height, width, channels];
    const { data: all = new (arrayOfSize(form.size))(0), isAdopted } = array.take();
    const filled = all.subarray(0, count * lengthOf(form));
    // A caller may use the whole buffer of an array that is theirs to keep.
    const batch = { data: reused || filled.length === all.length ? filled : filled.slice(), shape, ...lists };
    lists = emptyLists();
    failedBytes = 0;
    yield batch;
    if (reused && isAdopted) piles.giveBack(all);
  }

  /** The run stops only for a full batch. */
  function present(item: Item, result: FileResult<Image | PiledImage>): 'full' | undefined {
    addFile(item, result);
    return array.count === batchSize ? 'full' : undefined;
  }

  const collector = { lendOutput: (form: OutputForm) => array.lend(form), grouping: piles, present };
  for await (const _ of startDecodeRun(items, { ...run, batchSize }, collector)) yield* giveBatch();
  if (array.count > 0 || lists.errors.length > 0) yield* giveBatch();
  reused?.giveBack();
}

/**
 * Decodes and transforms many Netpbm files into tensors of `batchSize` images, in input order. A file that is bad, or
 * unlike the first, ends the run unless `onError` is 'skip'.
 *
 * @example
 * const resize = { shortSide: 256, width: 224, height: 224 };
 * for await (const batch of decodeBatches(paths, { batchSize: 32, resize, type: 'float32', planar: true })) {
 *   console.log(batch.shape, batch.paths);
 * }
 *
 * @throws {TypeError | RangeError} If an argument or option is wrong.
 * @throws A file's error, what `paths` itself throws, or the signal's reason if it aborts.
 */
export function decodeBatches<
  Item extends PathOrItem,
  Type extends SampleType = 'stored',
  Normal extends Normalize | undefined = undefined,
>(
  paths: Items<Item>,
  options: DecodeBatchesOptions<Type, Normal>,
): AsyncGenerator<Batch<Item, TransformedData<Type, never, Normal>>, void> {
  const batchSize = wholeNumber('batchSize', checkObject('options', options).batchSize, 1);
  const skips = oneOf('onError', options.onError, ['throw', 'skip']) === 'skip';
  refuseMap(options);
  const batches = gather(paths, readFilesSettings(paths, options), batchSize, skips);
  return batches as AsyncGenerator<Batch<Item, TransformedData<Type, never, Normal>>, void>;
}
