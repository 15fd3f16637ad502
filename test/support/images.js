// Makes images and files without the package's own encoder.
import { bytes } from './bytes.js';

export const MAGICS = ['P1', 'P2', 'P3', 'P4', 'P5', 'P6', 'P7', 'PF', 'Pf'];
const MAXVALS = [1, 2, 15, 100, 254, 255, 255, 255, 256, 1000, 1023, 4095, 32767, 32768, 65534, 65535, 65535];
const ODD_FLOATS = [0, -0, 1, -1, 2, 0.5, Number.NaN, Infinity, -Infinity, 1e-42, 3e38];
const PAM_KINDS = [
  ['GRAYSCALE', 1],
  ['GRAYSCALE_ALPHA', 2],
  ['RGB', 3],
  ['RGB_ALPHA', 4],
  ['CMYK', 4],
  ['CMYK_ALPHA', 5],
  ['RGB', 5],
  ['RGB_ALPHA', 19],
  ['GRAYSCALE', 3],
  ['DEPTH MAP', 1],
  ['SPECTRUM', 7],
  ...[1, 2, 3, 4, 6].map((channels) => ['', channels]),
];

export const isFloat = (magic) => ['PF', 'Pf', 'PF4'].includes(magic);
export const isPlain = (magic) => ['P1', 'P2', 'P3'].includes(magic);
export const isBitmap = (magic) => magic === 'P1' || magic === 'P4';

export function impliedKind(magic) {
  if (isBitmap(magic)) return ['BLACKANDWHITE', 1];
  if (magic === 'PF4') return ['RGB_ALPHA', 4];
  return ['P3', 'P6', 'PF'].includes(magic) ? ['RGB', 3] : ['GRAYSCALE', 1];
}

/** Noise, in a shape that is random wherever `fixed` says nothing. */
export function randomImage(random, fixed = {}) {
  const { magic = random.pick(MAGICS), width = random.between(1, 20), height = random.between(1, 4) } = fixed;
  const kind = magic === 'P7' ? random.pick(PAM_KINDS) : impliedKind(magic);
  const { tupleType = kind[0], channels = kind[1] } = fixed;
  const anyMaxval = random.chance(0.8) ? random.pick(MAXVALS) : random.between(1, 65535);
  const maxval = isBitmap(magic) || isFloat(magic) ? 1 : (fixed.maxval ?? anyMaxval);
  const data = new (isFloat(magic) ? Float32Array : maxval > 255 ? Uint16Array : Uint8Array)(width * height * channels);
  const extremes = [0, maxval];
  for (let index = 0; index < data.length; index++) {
    if (data instanceof Float32Array) data[index] = random.chance(0.1) ? random.pick(ODD_FLOATS) : random.fraction();
    else data[index] = random.chance(0.1) ? random.pick(extremes) : random.between(0, maxval);
  }
  return { magic, width, height, channels, maxval, tupleType, data, scale: fixed.scale ?? random.pick([-1, 1, -1]) };
}

export function headerOf({ magic, width, height, channels, maxval, tupleType, scale }) {
  if (magic !== 'P7')
    return `${magic}\n${width} ${height}\n${isBitmap(magic) ? '' : `${isFloat(magic) ? scale : maxval}\n`}`;
  const named = tupleType ? `TUPLTYPE ${tupleType}\n` : '';
  return `P7\nWIDTH ${width}\nHEIGHT ${height}\nDEPTH ${channels}\nMAXVAL ${maxval}\n${named}ENDHDR\n`;
}

/** `spell` gives the text of a plain sample, with whatever ends it. */
export function rasterOf({ magic, width, height, channels, maxval, data, scale }, spell) {
  if (magic === 'P1') return bytes(Array.from(data, (sample) => (spell ?? String)(1 - sample)).join(''));
  if (isPlain(magic)) return bytes(Array.from(data, spell ?? ((sample) => `${sample} `)).join(''));
  const rowSamples = width * channels;
  const size = magic === 'P4' ? 1 / 8 : isFloat(magic) ? 4 : maxval > 255 ? 2 : 1;
  const rowBytes = Math.ceil(rowSamples * size);
  // Pad bits are left set, because a decoder must ignore them.
  const raster = new Uint8Array(rowBytes * height).fill(255);
  const view = new DataView(raster.buffer);
  for (let index = 0; index < data.length; index++) {
    const sample = data[index];
    const row = Math.floor(index / rowSamples);
    const column = index % rowSamples;
    if (size === 4) view.setFloat32((height - 1 - row) * rowBytes + column * 4, sample, scale < 0);
    else if (size === 2) view.setUint16(index * 2, sample);
    else if (size === 1) raster[index] = sample;
    else raster[row * rowBytes + (column >> 3)] ^= sample << (7 - (column % 8));
  }
  return raster;
}

export function fileOf(image, spell) {
  return bytes(headerOf(image), rasterOf(image, spell));
}

export function randomOptions(random) {
  return {
    type: random.pick(['stored', 'uint8', 'uint16', 'float32']),
    color: random.pick(['stored', 'stored', 'gray', 'rgb', 'rgba']),
    planar: random.chance(0.25),
  };
}
