import { checkAttached, joined, sizeOf } from '../arrays.js';
import { checkOptions, ENCODE_OPTIONS, refuseChanges, refuseOptions } from '../options.js';
import { checkRange, interleave, scaleOf } from '../pixels/apply.js';
import { describeImage } from '../pixels/describe.js';
import { readSignal, unlessAborted } from '../streams/signals.js';
import { beginCall, isTurnDue, takeTurn } from '../streams/turns.js';
import type { AbortOptions, SignalLike } from '../streams/types.js';
import { chunkRowsOf } from '../transform/row-chunks.js';
import type { ImageLike, Owned, Pixels, Samples } from '../types.js';
import { pngPieces } from './pieces.js';

function* chunksOf(image: Pixels, length: number, chunkRows: number, signal?: SignalLike): Generator<Samples> {
  const { width, height } = image;
  for (let top = 0; top < height; top += chunkRows) {
    if (signal?.aborted) throw signal.reason;
    checkAttached(image.data, length);
    yield interleave(image, top * width, Math.min(top + chunkRows, height) * width);
  }
}

async function encode(image: Pixels, scale?: number, signal?: SignalLike): Promise<Owned<Uint8Array>> {
  const { length } = image.data;
  const size = sizeOf(image.data);
  const chunkRows = chunkRowsOf(image, size);
  const chunks = chunksOf(image, length, chunkRows, signal);
  const pieces: Uint8Array[] = [];
  if (isTurnDue()) await takeTurn();
  const onExcess = checkRange.bind(undefined, image, 'image.data');
  const rows = { shape: image, size, bottomUp: false, chunkRows, chunks, scale, onExcess };
  for await (const piece of pngPieces(rows)) pieces.push(piece);
  checkAttached(image.data, length);
  return joined(pieces);
}

/**
 * Gives the bytes of a PNG file that holds the image. The image must not change until the promise has settled.
 *
 * @example
 * const png = await encodePng(image, { signal: AbortSignal.timeout(5000) });
 *
 * @throws {TypeError | RangeError} If PNG cannot hold the image, or its fields are wrong.
 * @throws The signal's reason, if it aborts.
 */
export async function encodePng(image: ImageLike, options: AbortOptions = {}): Promise<Owned<Uint8Array>> {
  const pixels = describeImage(image);
  const given = checkOptions(options);
  refuseChanges(given);
  refuseOptions(given, ENCODE_OPTIONS, 'encode');
  const signal = readSignal(given);
  beginCall();
  return unlessAborted(signal, () => encode(pixels, scaleOf(image), signal));
}
