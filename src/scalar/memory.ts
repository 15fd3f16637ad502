import { BYTE, FLOAT, SIGNED_ROUNDING, WORD } from '../wasm/constants.js';

/** An engine's memory, as the twins see it. Like WebAssembly's it is little-endian, and any address will do. */
export interface Memory {
  bytes: Uint8Array;
  view: DataView;
}

export function viewsOf(buffer: ArrayBuffer): Memory {
  return { bytes: new Uint8Array(buffer), view: new DataView(buffer) };
}

export function loadSample(view: DataView, at: number, size: number): number {
  if (size === BYTE) return view.getUint8(at);
  return size === WORD ? view.getUint16(at, true) : view.getFloat32(at, true);
}

/** Whole numbers are rounded half up. */
export function storeSample(view: DataView, at: number, size: number, value: number): void {
  if (size === FLOAT) view.setFloat32(at, value, true);
  else if (size === WORD) view.setUint16(at, value + 0.5, true);
  else view.setUint8(at, value + 0.5);
}

/** Rounds as the kernels do, in 32-bit floats and with a half to the even number, and saturates. */
export function storeSignedWord(view: DataView, at: number, value: number): void {
  const rounded = snapped(Math.fround(value), SIGNED_ROUNDING);
  view.setInt16(at, Math.max(-0x8000, Math.min(0x7fff, rounded)), true);
}

/** Keeps every bit, even a NaN's. */
export function copySample(view: DataView, from: number, to: number, size: number): void {
  if (size === BYTE) view.setUint8(to, view.getUint8(from));
  else if (size === WORD) view.setUint16(to, view.getUint16(from, true), true);
  else view.setInt32(to, view.getInt32(from, true), true);
}

/** Turns rows that begin `gap` bytes apart into vectors of 16 bytes, each with one sample of every row. */
export function transpose(size: number, { view }: Memory, from: number, to: number, count: number, gap: number): void {
  for (let row = 0; row < 16 / size; row++) {
    for (let column = 0; column < count; column++) {
      copySample(view, from + row * gap + column * size, to + column * 16 + row * size, size);
    }
  }
}

/** Adding and taking off a power of two, in 32-bit floats, rounds a value to that number's last bit. */
export function snapped(value: number, snap: number): number {
  return Math.fround(Math.fround(value + snap) - snap);
}

/** The nearest whole number to a float that is not negative. As in the kernels, a half goes to the even one. */
export function roundToEven(value: number): number {
  return snapped(value, 2 ** 23);
}

/** As in the kernels, `noData` is first rounded to a 32-bit float. */
export function isMissing(sample: number, noData: number): boolean {
  return !Number.isFinite(sample) || sample === Math.fround(noData);
}

/** NaN becomes 0. */
export function clamp(value: number, highest: number): number {
  return value > 0 ? Math.min(value, highest) : 0;
}

/** PNG's prediction: whichever neighbour is nearest to `left + up - corner`. */
export function paeth(left: number, up: number, corner: number): number {
  const toLeft = Math.abs(up - corner);
  const toUp = Math.abs(left - corner);
  const toCorner = Math.abs(left + up - 2 * corner);
  if (toLeft <= toUp && toLeft <= toCorner) return left;
  return toUp <= toCorner ? up : corner;
}
