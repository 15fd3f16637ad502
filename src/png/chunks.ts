import { joined, type SampleSize } from '../arrays.js';
import { showText } from '../errors.js';
import { meaningOf } from '../header/magic.js';
import type { Color, Shape } from '../types.js';
import { FLOAT } from '../wasm/constants.js';
import { crc32 } from './crc.js';

/** How a PNG holds an image. */
export interface PngFormat {
  /** What makes the image's channels the PNG's. */
  color: Color;
  channels: number;
  bits: number;
  /** The bits that the image really has, where its maxval is 2^k - 1. */
  significantBits: number;
}

export const SIGNATURE: readonly number[] = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];
/** For one to four channels. */
const COLOR_TYPES = [0, 4, 2, 6];

/** `maxval` overrides the narrowest that loses nothing. */
export function chooseFormat(
  shape: Shape,
  size: SampleSize,
  maxval: number = size === FLOAT ? 65535 : shape.maxval,
): PngFormat {
  const meaning = meaningOf(shape);
  if (!meaning || meaning.colors + +meaning.alpha < shape.channels) {
    const found = `${shape.channels} channels with tuple type ${showText(shape.tupleType)}`;
    throw new RangeError(`PNG cannot hold ${found}; write PAM${meaning ? ', or choose some with color' : ''}`);
  }
  const { colors, alpha } = meaning;
  const channels = Math.min(colors, 3) + +alpha;
  const ownBits = Math.log2(maxval + 1);
  const bits = channels === 1 && [1, 2, 4].includes(ownBits) ? ownBits : maxval > 255 ? 16 : 8;
  // CMYK is multiplied out after scaling, which fills all bits.
  const significantBits = Number.isInteger(ownBits) && colors < 4 ? ownBits : bits;
  return { color: colors < 4 ? 'stored' : alpha ? 'rgba' : 'rgb', channels, bits, significantBits };
}

export function wordBytes(value: number): Uint8Array {
  return Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value);
}

export function chunk(type: string, ...parts: Uint8Array[]): Uint8Array {
  const name = Uint8Array.from(type, (letter) => letter.charCodeAt(0));
  const bytes = joined([wordBytes(0), name, ...parts, wordBytes(0)]);
  bytes.set(wordBytes(bytes.length - 12));
  bytes.set(wordBytes(crc32(bytes.subarray(4, -4))), bytes.length - 4);
  return bytes;
}

/** All that comes before the image data. */
export function opening(
  { width, height }: Pick<Shape, 'width' | 'height'>,
  { channels, bits, significantBits }: Omit<PngFormat, 'color'>,
): Uint8Array {
  const header = chunk(
    'IHDR',
    wordBytes(width),
    wordBytes(height),
    Uint8Array.of(bits, COLOR_TYPES[channels - 1], 0, 0, 0),
  );
  const depth = significantBits < bits ? [chunk('sBIT', new Uint8Array(channels).fill(significantBits))] : [];
  return joined([Uint8Array.from(SIGNATURE), header, ...depth]);
}
