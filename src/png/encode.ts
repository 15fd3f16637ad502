import { joined, sizeOf } from '../arrays.js';
import { checkRange, interleave } from '../pixels/apply.js';
import { describeImage } from '../pixels/describe.js';
import { chunkRowsOf } from '../transform/row-chunks.js';
import type { ImageLike, Owned } from '../types.js';
import { pngPieces } from './pieces.js';

/** The bytes of a PNG file that loses nothing. The image must not change until the promise has settled. */
export async function encodePng(image: ImageLike): Promise<Owned<Uint8Array>> {
  const shape = describeImage(image);
  checkRange(shape, 'image.data');
  const data = interleave(shape);
  const size = sizeOf(data);
  const chunkRows = chunkRowsOf(shape, size);
  const step = chunkRows * shape.width * shape.channels;
  const chunks = Array.from({ length: Math.ceil(data.length / step) }, (_, index) =>
    data.subarray(index * step, (index + 1) * step),
  );
  const pieces: Uint8Array[] = [];
  for await (const piece of pngPieces({ shape, size, bottomUp: false, chunkRows, chunks })) pieces.push(piece);
  return joined(pieces);
}
