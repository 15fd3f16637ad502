import { decode, rescale } from 'pnm-wasm';
import { pamdepth } from './scalar-convert.js';

const VALUES = Uint16Array.from({ length: 65536 }, (_, value) => value);
const RASTERS = [Buffer.from(VALUES.subarray(0, 256)), Buffer.from(VALUES.slice().buffer).swap16()];

function firstWrong(data, maxval, newMax) {
  // Vitest looks an import up at each use, which would double the time of billions of them.
  const scale = pamdepth;
  for (let value = 0; value <= maxval; value++) {
    const expected = newMax ? scale(value, maxval, newMax) : Math.fround(value / maxval);
    if (data[value] !== expected) return `${value} of ${maxval} to ${newMax || 'float'} gave ${data[value]}`;
  }
  return undefined;
}

/** Decodes every value of a maxval to every type, and describes the first that is wrong. */
export function wrongDecoding(maxval) {
  const size = maxval > 255 ? 2 : 1;
  const raster = RASTERS[size - 1].subarray(0, (maxval + 1) * size);
  const file = Buffer.concat([Buffer.from(`P5 ${maxval + 1} 1 ${maxval}\n`), raster]);
  const wrong = (type, newMax) => firstWrong(decode(file, { type }).data, maxval, newMax);
  return wrong('uint8', 255) ?? wrong('uint16', 65535) ?? wrong('float32');
}

export function wrongRescaling(maxval, newMax) {
  const data = maxval > 255 ? VALUES.subarray(0, maxval + 1) : RASTERS[0].subarray(0, maxval + 1);
  return firstWrong(rescale({ width: maxval + 1, height: 1, channels: 1, maxval, data }, newMax).data, maxval, newMax);
}
