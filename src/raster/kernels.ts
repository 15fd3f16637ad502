/** The exports of assembly/decoding.ts. A kernel may read and write up to SLACK bytes past what it is asked for. */
export interface Kernels {
  unpackBits(from: number, to: number, width: number, rows: number, white: number): void;
  reverseRows(from: number, to: number, rowBytes: number, rows: number): void;
  parsePlain(from: number, end: number, to: number, wanted: number, maxval: number, ignored: number): number;
  scale(
    from: number,
    to: number,
    count: number,
    fromSize: number,
    toSize: number,
    flip: number,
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
  toGray(from: number, to: number, pixels: number, stride: number, size: number): void;
  cmykToRgb(from: number, to: number, pixels: number, stride: number, size: number, maxval: number): void;
}
