import { arrayOfSize, type SampleSize, sizeOf } from '../arrays.js';
import { checkObject, wholeNumber } from '../options.js';
import type { Normalize, TransformedData } from '../transform/public-types.js';
import type { Image, Samples, SampleType } from '../types.js';
import { BYTE, FLOAT, WORD } from '../wasm/constants.js';
import type { FileError } from './batch/errors.js';
import type { Items } from './batch/supply.js';
import { type DecodeFilesOptions, decodeFiles, type ImageResult } from './decode-files.js';

export interface DecodeBatchesOptions<
  Type extends SampleType = SampleType,
  Normal extends Normalize | undefined = Normalize | undefined,
> extends DecodeFilesOptions<Type, Normal> {
  batchSize: number;
}

export interface Batch<Path, Data extends Samples = Samples> {
  data: Data;
  /** `[n, channels, height, width]` with `planar`, else `[n, height, width, channels]`. */
  shape: [number, number, number, number];
  /** Those of its n images, in input order. */
  paths: Path[];
  /** The files since the last batch that take no slot. */
  errors: { path: Path; error: FileError }[];
}

type Slot = Pick<Image, 'width' | 'height' | 'channels'> & { size: SampleSize };

function slotOf({ width, height, channels, data }: Image): Slot {
  return { width, height, channels, size: sizeOf(data) };
}

function describe({ width, height, channels, size }: Slot): string {
  return `${width}x${height} with ${channels} channel${channels > 1 ? 's' : ''} in a ${arrayOfSize(size).name}`;
}

function stack<Path>(
  members: { path: Path; image: Image }[],
  errors: Batch<Path>['errors'],
  slot: Slot,
  planar: boolean,
): Batch<Path> {
  const { width, height, channels, size } = slot;
  const count = members.length;
  const data = new (arrayOfSize(size))(count * width * height * channels);
  for (const [index, { image }] of members.entries()) data.set(image.data, index * image.data.length);
  const shape: Batch<Path>['shape'] = planar ? [count, channels, height, width] : [count, height, width, channels];
  return { data, shape, paths: members.map(({ path }) => path), errors };
}

async function* gather<Path>(
  results: AsyncIterable<ImageResult<Path, Image>>,
  options: DecodeBatchesOptions,
): AsyncGenerator<Batch<Path>, void> {
  const { batchSize, planar = false, type, normalize } = options;
  const members: { path: Path; image: Image }[] = [];
  const errors: Batch<Path>['errors'] = [];
  let first: Slot | undefined;
  for await (const { path, image, error } of results) {
    first ??= image && slotOf(image);
    if (!image) errors.push({ path, error });
    else if (describe(slotOf(image)) === describe(first as Slot)) members.push({ path, image });
    else {
      const message = `The image is ${describe(slotOf(image))}, but the first was ${describe(first as Slot)}; resize, color and type make them alike`;
      errors.push({ path, error: new RangeError(message) });
    }
    if (members.length === batchSize) yield stack(members.splice(0), errors.splice(0), first as Slot, planar);
  }
  // With no image at all, only the options say what kind of array to give.
  first ??= {
    width: 0,
    height: 0,
    channels: 0,
    size: normalize || type === 'float32' ? FLOAT : type === 'uint16' ? WORD : BYTE,
  };
  if (members.length || errors.length) yield stack(members, errors, first, planar);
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
  wholeNumber('batchSize', checkObject('options', options).batchSize, 1);
  if ((options as { map?: unknown }).map !== undefined)
    throw new TypeError('map cannot be used with decodeBatches; use decodeFiles');
  return gather(decodeFiles(paths, options as DecodeFilesOptions), { ...options }) as never;
}
