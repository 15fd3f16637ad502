// Turns the rows of a PNG into those of a raw Netpbm file.
import { describeShape } from '../../pixels/describe.js';
import type { Shape } from '../../types.js';
import { BYTE, WORD } from '../../wasm/constants.js';
import type { Description } from './description.js';

export interface PixelWriter {
  shape: Shape;
  /** The bytes of a pixel in the Netpbm file. */
  pixelBytes: number;
  /** Writes so many pixels of a stored row. False if one of them is not in the palette. */
  write(row: Uint8Array, count: number, to: Uint8Array): boolean;
}

/** How many low bits of each sample `sBIT` calls padding. As in pngtopam, it counts only if all channels agree. */
function paddingOf({ significantBits }: Description, bits: number): number {
  const significant = significantBits?.[0] ?? bits;
  const isUsable = significant >= 1 && significant < bits && significantBits?.every((count) => count === significant);
  return isUsable ? bits - significant : 0;
}

function sampleAt(row: Uint8Array, index: number, bits: number): number {
  if (bits === 8) return row[index];
  if (bits === 16) return (row[index * 2] << 8) | row[index * 2 + 1];
  const inByte = 8 / bits;
  return (row[Math.floor(index / inByte)] >> (8 - bits - (index % inByte) * bits)) & ((1 << bits) - 1);
}

function shapeOf({ width, height }: Description, channels: number, maxval: number): Shape {
  return describeShape('png', { width, height, channels, maxval }, maxval > 255 ? WORD : BYTE);
}

function paletteWriter(png: Description, palette: Buffer): PixelWriter {
  const { bits, transparency } = png;
  // `sBIT` speaks of a palette's colours only, and Netpbm has one maxval for them and for alpha.
  const needsAllBits = transparency?.some((alpha) => alpha !== 0 && alpha !== 255);
  const padding = needsAllBits ? 0 : paddingOf(png, 8);
  const entries = palette.length / 3;
  const isGray = palette.every((level, at) => level === palette[at - (at % 3)]);
  const colors = isGray ? 1 : 3;
  const channels = transparency ? colors + 1 : colors;
  const table = new Uint8Array(256 * channels);
  for (let index = 0; index < entries; index++) {
    for (let color = 0; color < colors; color++)
      table[index * channels + color] = palette[index * 3 + color] >> padding;
    if (transparency) table[index * channels + colors] = (transparency[index] ?? 255) >> padding;
  }
  return {
    shape: shapeOf(png, channels, 255 >> padding),
    pixelBytes: channels,
    write(row, count, to) {
      let highest = 0;
      for (let pixel = 0; pixel < count; pixel++) {
        const index = sampleAt(row, pixel, bits);
        highest = Math.max(highest, index);
        for (let channel = 0; channel < channels; channel++)
          to[pixel * channels + channel] = table[index * channels + channel];
      }
      return highest < entries;
    },
  };
}

function sampleWriter(png: Description): PixelWriter {
  const { bits, channels, transparency } = png;
  const padding = paddingOf(png, bits);
  const maxval = 2 ** (bits - padding) - 1;
  const isWide = maxval > 255;
  // The colour has 16 bits a sample, of which only those of the image's depth count.
  const clear = Array.from({ length: channels }, (_, channel) => {
    return transparency && transparency.readUInt16BE(channel * 2) % 2 ** bits;
  });
  const shape = shapeOf(png, transparency ? channels + 1 : channels, maxval);

  function copy(row: Uint8Array, _count: number, to: Uint8Array): boolean {
    to.set(row);
    return true;
  }

  function convert(row: Uint8Array, count: number, to: Uint8Array): boolean {
    let at = 0;
    const put = (sample: number): void => {
      if (isWide) to[at++] = sample >> 8;
      to[at++] = sample;
    };
    for (let pixel = 0; pixel < count; pixel++) {
      let isClear = transparency !== undefined;
      for (let channel = 0; channel < channels; channel++) {
        const sample = sampleAt(row, pixel * channels + channel, bits);
        isClear &&= sample === clear[channel];
        put(sample >> padding);
      }
      if (transparency) put(isClear ? 0 : maxval);
    }
    return true;
  }

  const isSameAsNetpbm = bits >= 8 && padding === 0 && !transparency;
  return { shape, pixelBytes: shape.channels * (isWide ? WORD : BYTE), write: isSameAsNetpbm ? copy : convert };
}

export function pixelWriterFor(png: Description): PixelWriter {
  return png.palette ? paletteWriter(png, png.palette) : sampleWriter(png);
}
