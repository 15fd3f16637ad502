import type { SampleSize } from '../arrays.js';
import { checkObject, wholeNumber } from '../options.js';
import type { TransformSettings } from '../transform/options.js';
import type { Normalize, TransformedData } from '../transform/public-types.js';
import type { Image, Samples, SampleType } from '../types.js';
import { BYTE, FLOAT, WORD } from '../wasm/constants.js';
import type { FileError } from './batch/errors.js';
import type { Outcome } from './batch/job.js';
import type { Items } from './batch/queue.js';
import { type Slot, Stack } from './batch/stack.js';
import { type DecodeFilesOptions, type FilesSettings, readFilesSettings, startDecodeRun } from './decode-run.js';

export interface DecodeBatchesOptions<
  Type extends SampleType = SampleType,
  Normal extends Normalize | undefined = Normalize | undefined,
> extends DecodeFilesOptions<Type, Normal> {
  /** How many images make a batch. Only the last batch may have fewer. */
  batchSize: number;
}

export interface Batch<Path, Data extends Samples = Samples> {
  /** The batch's n images, one after another. */
  data: Data;
  /** `[n, channels, height, width]` with `planar`, else `[n, height, width, channels]`. */
  shape: [number, number, number, number];
  /** Those of its n images, in input order. */
  paths: Path[];
  /** The value that is white in each of those images. Where they differ, `type` or `maxval` makes them alike. */
  maxvals: number[];
  /** The files since the last batch that take no slot. */
  errors: { path: Path; error: FileError }[];
}

/** With no image at all, only the options say what kind of array to give. */
function emptySlot({ type, normalize, maxval = 0 }: TransformSettings): Slot {
  let size: SampleSize = type === 'uint16' || maxval > 255 ? WORD : BYTE;
  if (normalize || type === 'float32') size = FLOAT;
  return { width: 0, height: 0, channels: 0, size };
}

async function* gather<Path extends string | URL>(
  paths: Items<Path>,
  run: FilesSettings,
  batchSize: number,
): AsyncGenerator<Batch<Path>, void> {
  const stack = new Stack(batchSize, run.reused);
  let lists: Pick<Batch<Path>, 'paths' | 'maxvals' | 'errors'> = { paths: [], maxvals: [], errors: [] };
  const takeBatch = (): Batch<Path> => {
    const slot = stack.slot ?? emptySlot(run.settings);
    const { width, height, channels } = slot;
    const { count } = stack;
    const shape: Batch<Path>['shape'] = run.settings.planar
      ? [count, channels, height, width]
      : [count, height, width, channels];
    const batch = { data: stack.take(slot), shape, ...lists };
    lists = { paths: [], maxvals: [], errors: [] };
    return batch;
  };
  const addFile = (path: Path, outcome: Outcome<Image>): void => {
    const error = outcome.error ?? stack.add(outcome.value);
    if (error) lists.errors.push({ path, error });
    else if (!outcome.error) {
      lists.paths.push(path);
      lists.maxvals.push(outcome.value.maxval);
    }
  };

  const files = startDecodeRun(
    paths,
    { ...run, batchSize },
    { lendOutput: (slot) => stack.lend(slot), present: addFile },
  );
  for await (const _ of files) {
    if (stack.count === batchSize) yield takeBatch();
  }
  if (stack.count > 0 || lists.errors.length > 0) yield takeBatch();
  run.reused?.giveBack();
}

/** Decodes and transforms many files into tensors of `batchSize` images. A bad file takes no slot. */
export function decodeBatches<
  Path extends string | URL,
  Type extends SampleType = 'stored',
  Normal extends Normalize | undefined = undefined,
>(
  paths: Items<Path>,
  options: DecodeBatchesOptions<Type, Normal>,
): AsyncGenerator<Batch<Path, TransformedData<Type, never, Normal>>, void> {
  const batchSize = wholeNumber('batchSize', checkObject('options', options).batchSize, 1);
  if ('map' in options && options.map !== undefined) {
    throw new TypeError('map cannot be used with decodeBatches; use decodeFiles');
  }
  const batches = gather(paths, readFilesSettings(paths, options), batchSize);
  return batches as AsyncGenerator<Batch<Path, TransformedData<Type, never, Normal>>, void>;
}
