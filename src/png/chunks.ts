import { joined } from '../arrays.js';
import { textToBytes } from '../text.js';
import type { Shape } from '../types.js';
import { nodeZlib } from './node-zlib.js';
import type { PngFormat } from './pixel-format.js';

let table: Int32Array | undefined;

function remainderOf(byte: number): number {
  for (let bit = 0; bit < 8; bit++) byte = (byte >>> 1) ^ (byte & 1 ? 0xedb88320 : 0);
  return byte;
}

function crc32(bytes: Uint8Array): number {
  const native = nodeZlib()?.crc32;
  if (native) return native(bytes);
  table ??= new Int32Array(256).map((_, byte) => remainderOf(byte));
  let crc = -1;
  for (let index = 0; index < bytes.length; index++) crc = table[(crc ^ bytes[index]) & 255] ^ (crc >>> 8);
  return ~crc;
}

export const SIGNATURE: readonly number[] = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];
/** PNG's colour types for one to four channels. */
const COLOR_TYPES = [0, 4, 2, 6];

/** A chunk's length, type and CRC take four bytes each. */
const FIELD_BYTES = 4;

/** A 32-bit number, high byte first. */
export function wordBytes(value: number): Uint8Array {
  return Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value);
}

export function chunk(type: string, ...parts: Uint8Array[]): Uint8Array {
  const name = textToBytes(type);
  const bytes = joined([wordBytes(0), name, ...parts, wordBytes(0)]);
  bytes.set(wordBytes(bytes.length - 3 * FIELD_BYTES));
  const crc = crc32(bytes.subarray(FIELD_BYTES, -FIELD_BYTES));
  bytes.set(wordBytes(crc), bytes.length - FIELD_BYTES);
  return bytes;
}

/** All that comes before the image data. */
export function opening(
  { width, height }: Pick<Shape, 'width' | 'height'>,
  { channels, bits, significantBits }: Omit<PngFormat, 'color'>,
): Uint8Array {
  const kind = Uint8Array.of(bits, COLOR_TYPES[channels - 1], 0, 0, 0);
  const header = chunk('IHDR', wordBytes(width), wordBytes(height), kind);
  const depth = significantBits < bits ? [chunk('sBIT', new Uint8Array(channels).fill(significantBits))] : [];
  return joined([Uint8Array.from(SIGNATURE), header, ...depth]);
}
