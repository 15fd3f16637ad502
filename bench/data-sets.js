// Folders of P6 files that are cut from the photograph, as data sets have them.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode, encode, transform } from '../dist/index.js';
import { PHOTOGRAPH } from '../test/support/public-files.js';
import { createRandom } from '../test/support/random.js';
import { scratchFolder } from './scratch.js';

/** Each has its `path`, `width` and `height`. */
export function writePieces(count, sizeOf, options) {
  const photograph = decode(readFileSync(PHOTOGRAPH));
  const random = createRandom(count);
  const folder = scratchFolder();
  return Array.from({ length: count }, (_, index) => {
    const [width, height] = sizeOf(random);
    const [left, top] = [random.between(0, photograph.width - width), random.between(0, photograph.height - height)];
    const path = join(folder, `${index}.ppm`);
    writeFileSync(path, encode(transform(photograph, { crop: { left, top, width, height }, ...options })));
    return { path, width, height };
  });
}

/** 28 to 160 pixels a side, and most of them under 70. */
export const writeSigns = (count = 4000) =>
  writePieces(count, (random) => {
    const side = 30 + Math.floor(128 * random.fraction() ** 3);
    return [side + random.between(-2, 2), side + random.between(-2, 2)];
  });

export const writePhotographs = (count) =>
  writePieces(count, (random) => [random.between(480, 560), random.between(360, 420)]);
