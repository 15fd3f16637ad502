import { readSettings } from '../options.js';
import { readSignal } from '../streams/signals.js';
import type { AbortOptions, AsyncSource } from '../streams/types.js';
import type { DataOf, DecodeOptions, Image, Samples, SampleType } from '../types.js';
import { decodeWhole, useUp } from './first-image.js';

/**
 * Decodes the first Netpbm image in a `Response`, `Blob`, stream or async iterable, as its bytes arrive. It reads the
 * source to its end, and gives what `decode` would give for all of it.
 *
 * @example
 * const photo = await decodeFrom(await fetch('photo.ppm'), { type: 'uint8', color: 'rgba' });
 *
 * @throws {PnmError} If the file is damaged, is no Netpbm file, or passes a limit. Its `code` says which.
 * @throws {TypeError | RangeError} If an argument or option is wrong.
 * @throws The source's own error if reading fails, or the signal's reason if it aborts.
 */
export async function decodeFrom<Type extends SampleType = 'stored', Into extends Samples = never>(
  source: AsyncSource,
  options?: DecodeOptions<Type, Into> & AbortOptions,
): Promise<Image<DataOf<Type, Into>>> {
  const settings = readSettings(options, 'transformFrom');
  const image = await useUp(source, readSignal(options), (input) => decodeWhole(input, settings));
  return image as Image<DataOf<Type, Into>>;
}
