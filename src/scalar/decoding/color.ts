import { BLUE_WEIGHT, BYTE, FLOAT, GREEN_WEIGHT, OPAQUE, RED_WEIGHT } from '../../wasm/constants.js';
import { copySample, loadSample, type Memory, storeSample } from '../memory.js';

/** 8-bit RGB to RGBA, the most common job of all, a pixel a step. */
function addAlpha(view: DataView, from: number, to: number, pixels: number, maxval: number): void {
  for (let pixel = 0; pixel < pixels; pixel++) {
    view.setInt32(to + pixel * 4, (view.getInt32(from + pixel * 3, true) & 0xffffff) | (maxval << 24), true);
  }
}

/** Rearranges pixels that lie `stride` bytes apart. Nibble n of `map` is the source of output channel n. */
export function selectChannels(
  { view }: Memory,
  from: number,
  to: number,
  pixels: number,
  stride: number,
  size: number,
  channels: number,
  map: number,
  maxval: number,
): void {
  if (size === BYTE && stride === 3 && channels === 4 && map === 0xf210) {
    addAlpha(view, from, to, pixels, maxval);
    return;
  }
  for (let channel = 0; channel < channels; channel++) {
    const source = (map >> (channel * 4)) & 15;
    for (let pixel = 0; pixel < pixels; pixel++) {
      const target = to + (pixel * channels + channel) * size;
      if (source === OPAQUE) storeSample(view, target, size, size === FLOAT ? 1 : maxval);
      else copySample(view, from + pixel * stride + source * size, target, size);
    }
  }
}

/** RGB pixels to gray ones: of the same kind, or floats from 0 to 1 out of whole numbers. */
export function toGray(
  { view }: Memory,
  from: number,
  to: number,
  pixels: number,
  fromSize: number,
  toSize: number,
  maxval: number,
): void {
  const divisor = toSize === FLOAT ? maxval * 10000 : 10000;
  for (let pixel = 0; pixel < pixels; pixel++, from += fromSize * 3, to += toSize) {
    const sum =
      RED_WEIGHT * loadSample(view, from, fromSize) +
      GREEN_WEIGHT * loadSample(view, from + fromSize, fromSize) +
      BLUE_WEIGHT * loadSample(view, from + fromSize * 2, fromSize);
    // The kernel multiplies to make floats, which may differ from a division in the last bit.
    storeSample(view, to, toSize, toSize === FLOAT ? sum * (1 / divisor) : sum / divisor);
  }
}

/** CMYK pixels that lie `stride` bytes apart to four channels: red, green, blue, and the fifth sample as it is. */
export function cmykToRgb(
  { view }: Memory,
  from: number,
  to: number,
  pixels: number,
  stride: number,
  size: number,
  maxval: number,
): void {
  for (let pixel = 0; pixel < pixels; pixel++, from += stride, to += size * 4) {
    const light = maxval - loadSample(view, from + size * 3, size);
    for (let at = 0; at < size * 3; at += size) {
      storeSample(view, to + at, size, ((maxval - loadSample(view, from + at, size)) * light) / maxval);
    }
    copySample(view, from + size * 4, to + size * 3, size);
  }
}

/** Interleaved pixels to planes that lie `planeBytes` apart. It writes not a byte past any plane. */
export function splitPlanes(
  { view }: Memory,
  from: number,
  to: number,
  pixels: number,
  planes: number,
  size: number,
  planeBytes: number,
): void {
  for (let plane = 0; plane < planes; plane++) {
    for (let pixel = 0; pixel < pixels; pixel++) {
      copySample(view, from + (pixel * planes + plane) * size, to + plane * planeBytes + pixel * size, size);
    }
  }
}
