import { asBytes } from '../arrays.js';
import { positionOf } from '../cursor.js';
import { decodeBytes } from '../decode/decode.js';
import type { Bytes } from '../decode/read-header.js';
import { type Derived, derive } from '../pixels/apply.js';
import { decodeWhole, useUp, withFirstImage } from '../readers/first-image.js';
import type { RowReader } from '../readers/row-reader.js';
import { InputBuffer, type Routine, runAtOnce } from '../streams/input-buffer.js';
import { readSignal } from '../streams/signals.js';
import type { AbortOptions, AsyncSource } from '../streams/types.js';
import type { Image, ImageLike, Samples, SampleType } from '../types.js';
import { fileSourceOf } from './file-source.js';
import { checkImage, memorySourceOf } from './memory-source.js';
import { readTransformSettings, type TransformSettings, transforms } from './options.js';
import { Pipeline } from './pipeline.js';
import type { Normalize, TransformedData, TransformOptions, WithRange } from './public-types.js';

function* transformRows(rows: RowReader, settings: TransformSettings): Routine<Image & WithRange> {
  const { header, report } = rows.raster;
  const pixels = yield* new Pipeline(fileSourceOf(rows, settings), settings).readAll();
  if (rows.rowsLeft > 0) yield* rows.skipRest();
  return Object.assign(pixels, { header, bytesRead: report.locate(positionOf(rows.input)), warnings: report.warnings });
}

/** The first image of an input that is ours to use up. */
export function transformWhole(input: InputBuffer, settings: TransformSettings): Routine<Image & WithRange> {
  if (!transforms(settings)) return decodeWhole(input, settings);
  return withFirstImage(input, settings, (rows) => transformRows(rows, settings));
}

/** What `transform` gives. The first case is that of `any`. */
type Transformed<Input, Data extends Samples> = WithRange &
  (0 extends 1 & Input ? Image<Data> : Input extends Bytes ? Image<Data> : Derived<Input, Data>);

/**
 * Crops, stretches, resizes and normalises an image into a picture or a tensor. Given a Netpbm file's bytes, it does so
 * as it decodes the first image, and never holds that at full size.
 *
 * @example
 * const tensor = transform(bytes, { resize: { width: 224, height: 224 }, type: 'float32', planar: true });
 *
 * @throws {PnmError} If the file is damaged, is no Netpbm file, or passes a limit. Its `code` says which.
 * @throws {TypeError | RangeError} If an argument or option is wrong.
 */
export function transform<
  Type extends SampleType = 'stored',
  Into extends Samples = never,
  Normal extends Normalize | undefined = undefined,
  Input extends Bytes | ImageLike = Bytes,
>(
  input: Input,
  options?: TransformOptions<Type, Into, Normal>,
): Transformed<Input, TransformedData<Type, Into, Normal>>;
export function transform(input: Bytes | ImageLike, options?: TransformOptions): object {
  const bytes = asBytes(input);
  const settings = readTransformSettings(options);
  if (bytes && !transforms(settings)) return decodeBytes(bytes, settings);
  if (bytes) return runAtOnce(transformWhole(new InputBuffer(false, bytes), settings));
  const image = checkImage(input, 'use transformFrom');
  const pixels = runAtOnce(new Pipeline(memorySourceOf(image), settings).readAll());
  return derive(image, { planar: false, ...pixels });
}

/**
 * Crops, stretches, resizes and normalises the first Netpbm image in a `Response`, `Blob`, stream or async iterable, as
 * its bytes arrive. It reads the source to its end.
 *
 * @example
 * const thumbnail = await transformFrom(blob, { resize: { width: 128, height: 128, fit: 'inside' } });
 *
 * @throws {PnmError} If the file is damaged, is no Netpbm file, or passes a limit. Its `code` says which.
 * @throws {TypeError | RangeError} If an argument or option is wrong.
 * @throws The source's own error if reading fails, or the signal's reason if it aborts.
 */
export async function transformFrom<
  Type extends SampleType = 'stored',
  Into extends Samples = never,
  Normal extends Normalize | undefined = undefined,
>(
  source: AsyncSource,
  options?: TransformOptions<Type, Into, Normal> & AbortOptions,
): Promise<Image<TransformedData<Type, Into, Normal>> & WithRange> {
  const settings = readTransformSettings(options);
  const image = await useUp(source, readSignal(options), (input) => transformWhole(input, settings));
  return image as Image<TransformedData<Type, Into, Normal>>;
}
