import { arrayOfSize, type SampleSize } from '../arrays.js';
import { checkObject, wholeNumber } from '../options.js';
import type { TransformSettings } from '../transform/options.js';
import type { Normalize, TransformedData } from '../transform/public-types.js';
import type { Image, Samples, SampleType } from '../types.js';
import { BYTE, FLOAT, WORD } from '../wasm/constants.js';
import { type FileError, toError } from './batch/errors.js';
import type { Outcome } from './batch/job.js';
import { Piles } from './batch/piles.js';
import type { Items } from './batch/queue.js';
import { type Allocate, lengthOf, type Slot, Stack, type Stacked, unzeroedSamples } from './batch/stack.js';
import { type DecodeFilesOptions, type FilesSettings, readFilesSettings, startDecodeRun } from './decode-run.js';
import { type PathOf, type PathOrItem, pathOf } from './items.js';

export interface DecodeBatchesOptions<
  Type extends SampleType = SampleType,
  Normal extends Normalize | undefined = Normalize | undefined,
> extends DecodeFilesOptions<Type, Normal> {
  /** How many images make a batch. Only the last batch may have fewer. */
  batchSize: number;
}

export interface Batch<Item, Data extends Samples = Samples> {
  /** The batch's n images, one after another. */
  data: Data;
  /** `[n, channels, height, width]` with `planar`, else `[n, height, width, channels]`. */
  shape: [number, number, number, number];
  /** Those of its n images, in input order. That of an item with `bytes` is undefined. */
  paths: PathOf<Item>[];
  /** What was given for each of those images: the very same item, or the path. */
  items: Item[];
  /** The value that is white in each of those images. Where they differ, `type` or `maxval` makes them alike. */
  maxvals: number[];
  /** The files since the last batch that take no slot. */
  errors: { path: PathOf<Item>; item: Item; error: FileError }[];
}

/** With no image at all, only the options say what kind of array to give. */
function emptySlot({ type, normalize, maxval = 0 }: TransformSettings): Slot {
  let size: SampleSize = type === 'uint16' || maxval > 255 ? WORD : BYTE;
  if (normalize || type === 'float32') size = FLOAT;
  return { width: 0, height: 0, channels: 0, size };
}

type Lists<Item> = Omit<Batch<Item>, 'data' | 'shape'>;

function emptyLists<Item>(): Lists<Item> {
  return { paths: [], items: [], maxvals: [], errors: [] };
}

async function* gather<Item extends PathOrItem>(
  items: Items<Item>,
  run: FilesSettings,
  batchSize: number,
): AsyncGenerator<Batch<Item>, void> {
  const { settings, reused } = run;
  const allocate: Allocate = reused ? (size, length) => reused.lend(size, length) : unzeroedSamples;
  const stack = new Stack(batchSize, allocate);
  const piles = new Piles(stack, batchSize);
  let lists = emptyLists<Item>();

  function addFile(item: Item, outcome: Outcome<Image | Stacked>): void {
    const path = pathOf(item) as PathOf<Item>;
    if (outcome.error) return void lists.errors.push({ path, item, error: outcome.error });
    const { value } = outcome;
    try {
      if (Array.isArray(value)) stack.addStacked(value, stack.slot as Slot);
      else {
        stack.add(value);
        piles.ownImages++;
      }
    } catch (error) {
      return void lists.errors.push({ path, item, error: toError(error) });
    }
    lists.paths.push(path);
    lists.items.push(item);
    lists.maxvals.push(Array.isArray(value) ? value[2] : value.maxval);
  }

  function* giveBatch(): Generator<Batch<Item>, void> {
    const slot = stack.slot ?? emptySlot(settings);
    const { width, height, channels } = slot;
    const { count } = stack;
    const shape: Batch<Item>['shape'] = settings.planar
      ? [count, channels, height, width]
      : [count, height, width, channels];
    const { data: all = new (arrayOfSize(slot.size))(0), isAdopted } = stack.take();
    const filled = all.subarray(0, count * lengthOf(slot));
    // A caller may use the whole buffer of an array that is theirs to keep.
    const batch = { data: reused || filled.length === all.length ? filled : filled.slice(), shape, ...lists };
    lists = emptyLists();
    yield batch;
    if (reused && isAdopted) piles.giveBack(all);
  }

  /** The run stops only for a full batch. */
  function present(item: Item, outcome: Outcome<Image | Stacked>): 'full' | undefined {
    addFile(item, outcome);
    return stack.count === batchSize ? 'full' : undefined;
  }

  const receiver = { lendOutput: (slot: Slot) => stack.lend(slot), grouping: piles, present };
  for await (const _ of startDecodeRun(items, { ...run, batchSize }, receiver)) yield* giveBatch();
  if (stack.count > 0 || lists.errors.length > 0) yield* giveBatch();
  reused?.giveBack();
}

/** Decodes and transforms many files into tensors of `batchSize` images. A bad file takes no slot. */
export function decodeBatches<
  Item extends PathOrItem,
  Type extends SampleType = 'stored',
  Normal extends Normalize | undefined = undefined,
>(
  paths: Items<Item>,
  options: DecodeBatchesOptions<Type, Normal>,
): AsyncGenerator<Batch<Item, TransformedData<Type, never, Normal>>, void> {
  const batchSize = wholeNumber('batchSize', checkObject('options', options).batchSize, 1);
  if ('map' in options && options.map !== undefined) {
    throw new TypeError('map cannot be used with decodeBatches; use decodeFiles');
  }
  const batches = gather(paths, readFilesSettings(paths, options), batchSize);
  return batches as AsyncGenerator<Batch<Item, TransformedData<Type, never, Normal>>, void>;
}
