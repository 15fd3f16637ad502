import { arrayOfSize, bytesOf, checkAttached, joined, sizeOf } from '../arrays.js';
import { checkOptions, ENCODE_OPTIONS, refuseChanges, refuseOptions } from '../options.js';
import { checkRange, interleave, scaleOf } from '../pixels/apply.js';
import { describeImage } from '../pixels/describe.js';
import { readSignal, unlessAborted } from '../streams/signals.js';
import { beginCall, isTurnDue, takeTurn } from '../streams/turns.js';
import type { AbortOptions, SignalLike } from '../streams/types.js';
import { chunkRowsOf } from '../transform/row-chunks.js';
import type { ImageLike, Owned, Pixels, Samples } from '../types.js';
import { pngPieces } from './pieces.js';

/** Some of the image's rows, checked and interleaved. */
function rowsOf(image: Pixels, top: number, height: number): Samples {
  const { width, channels, data } = image;
  const planes = image.planar ? channels : 1;
  const rowLength = (width * channels) / planes;
  const parts = Array.from({ length: planes }, (_, plane) => {
    const start = (plane * image.height + top) * rowLength;
    checkRange(image, 'image.data', start, start + height * rowLength);
    return data.subarray(start, start + height * rowLength);
  });
  if (planes === 1) return parts[0];
  const gathered = new (arrayOfSize(sizeOf(data)))(joined(parts.map(bytesOf)).buffer);
  return interleave({ ...image, height, data: gathered });
}

function* chunksOf(
  image: Pixels,
  length: number,
  chunkRows: number,
  signal: SignalLike | undefined,
): Generator<Samples> {
  for (let top = 0; top < image.height; top += chunkRows) {
    if (signal?.aborted) throw signal.reason;
    checkAttached(image.data, length);
    yield rowsOf(image, top, Math.min(chunkRows, image.height - top));
  }
}

async function encode(
  image: Pixels,
  scale: number | undefined,
  signal: SignalLike | undefined,
): Promise<Owned<Uint8Array>> {
  const { length } = image.data;
  const size = sizeOf(image.data);
  const chunkRows = chunkRowsOf(image, size);
  const chunks = chunksOf(image, length, chunkRows, signal);
  const pieces: Uint8Array[] = [];
  if (isTurnDue()) await takeTurn();
  const rows = { shape: image, size, bottomUp: false, chunkRows, chunks };
  for await (const piece of pngPieces(rows, scale)) pieces.push(piece);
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
