import { DECODING } from '../generated/decoding.js';
import { type Engine, kernelsOn } from './engine.js';

/** The exports of assembly/decoding/. The twins in src/scalar/decoding/ say what each does. */
export interface DecodingKernels {
  unpackBits(from: number, to: number, width: number, rows: number, white: number): void;
  reverseRows(from: number, to: number, rowBytes: number, rows: number): void;
  widenHalves(from: number, to: number, count: number, isBigEndian: boolean): void;
  parsePlain(
    from: number,
    end: number,
    to: number,
    wanted: number,
    maxval: number,
    isBitmap: boolean,
    ignored: number,
  ): number;
  scale(
    from: number,
    to: number,
    count: number,
    fromSize: number,
    toSize: number,
    isBigEndian: boolean,
    maxval: number,
    newMax: number,
  ): number;
  selectChannels(
    from: number,
    to: number,
    pixels: number,
    stride: number,
    size: number,
    channels: number,
    map: number,
    maxval: number,
  ): void;
  toGray(from: number, to: number, pixels: number, fromSize: number, toSize: number, maxval: number): void;
  cmykToRgb(from: number, to: number, pixels: number, stride: number, size: number, maxval: number): void;
  splitPlanes(from: number, to: number, pixels: number, planes: number, size: number, planeBytes: number): void;
}

export function decodingKernels(engine: Engine): DecodingKernels {
  return kernelsOn(engine, 'decoding', DECODING);
}
