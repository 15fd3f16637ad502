// PNGs of fewer than eight bits. fast-png leaves their samples packed, and cannot read them when they are interlaced.
import { deflateSync } from 'node:zlib';
import type { DecodedPng } from 'fast-png';
import { joined } from '../../arrays.js';
import { chunk, opening } from '../../png/chunks.js';

/** The first column and row of each pass, and the steps between them. */
const ADAM7 = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];
const ONE_PASS = [[0, 0, 1, 1]];

/** One byte a pixel, from the header chunk and the inflated data. Each pass is given to `decode` as a gray image. */
export function unpackPng(header: Buffer, data: Uint8Array, decode: (file: Uint8Array) => DecodedPng): Uint8Array {
  const width = header.readUInt32BE(0);
  const height = header.readUInt32BE(4);
  const depth = header[8];
  const samples = new Uint8Array(width * height);
  let at = 0;
  for (const [left, top, across, down] of header[12] ? ADAM7 : ONE_PASS) {
    const columns = Math.ceil((width - left) / across);
    const rows = Math.ceil((height - top) / down);
    if (columns < 1 || rows < 1) continue;
    const rowBytes = Math.ceil((columns * depth) / 8);
    const filtered = data.subarray(at, at + rows * (rowBytes + 1));
    at += rows * (rowBytes + 1);
    if (at > data.length) throw new Error('rows are missing');
    const start = opening({ width: columns, height: rows }, { channels: 1, bits: depth, significantBits: depth });
    const packed = decode(joined([start, chunk('IDAT', deflateSync(filtered, { level: 0 })), chunk('IEND')])).data;
    for (let row = 0; row < rows; row++) {
      for (let column = 0, bit = 0; column < columns; column++, bit += depth) {
        const sample = (packed[row * rowBytes + (bit >> 3)] >> (8 - depth - (bit & 7))) & ((1 << depth) - 1);
        samples[(top + row * down) * width + left + column * across] = sample;
      }
    }
  }
  return samples;
}
