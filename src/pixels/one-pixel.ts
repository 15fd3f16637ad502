// The operations that give a single pixel.

import { isSamples, sizeOf } from '../arrays.js';
import { alphaChannel, CMYK_COLORS, meaningOf } from '../header/tuple-type.js';
import { checkObject } from '../options.js';
import type { ImageLike, Shape } from '../types.js';
import { BYTE, FLOAT, WORD } from '../wasm/constants.js';
import { describeImage, describeShape } from './describe.js';

/** An image, a header, or just what they say about a pixel. */
export type PixelShape = Partial<ImageLike>;

function pixelShape(name: string, given: PixelShape): Shape {
  const { channels, maxval, tupleType, data } = checkObject(name, given);
  // A header has no array to tell the size by, so there any maxval will do.
  const sizeWithoutData = maxval === undefined ? BYTE : WORD;
  const size = isSamples(data) ? sizeOf(data) : sizeWithoutData;
  return describeShape(name, { width: 1, height: 1, channels, maxval, tupleType }, size);
}

function solidPixel(image: PixelShape, isWhite: boolean): number[] {
  const shape = pixelShape('image', image);
  const isInk = meaningOf(shape)?.colors === CMYK_COLORS;
  const pixel = new Array<number>(shape.channels).fill(isWhite && !isInk ? shape.maxval : 0);
  if (isInk && !isWhite) pixel[3] = shape.maxval;
  const alpha = alphaChannel(shape);
  if (alpha !== undefined) pixel[alpha] = shape.maxval;
  return pixel;
}

/**
 * Gives the samples of an opaque white pixel, for an image or a header.
 *
 * @example
 * const white = whitePixel(image); // [255, 255, 255] for 8-bit RGB
 *
 * @throws {TypeError | RangeError} If `channels`, `maxval` or `tupleType` is wrong.
 */
export function whitePixel(image: PixelShape): number[] {
  return solidPixel(image, true);
}

/**
 * Gives the samples of an opaque black pixel, for an image or a header.
 *
 * @example
 * const black = blackPixel(image); // [0, 0, 0, 255] for 8-bit RGBA
 *
 * @throws {TypeError | RangeError} If `channels`, `maxval` or `tupleType` is wrong.
 */
export function blackPixel(image: PixelShape): number[] {
  return solidPixel(image, false);
}

/** The samples of one pixel, which lie `gap` apart. */
function pixelAt(data: ArrayLike<number>, start: number, channels: number, gap: number = 1): number[] {
  return Array.from({ length: channels }, (_, channel) => data[start + channel * gap]);
}

function areEqual(first: number[], second: number[]): boolean {
  return first.every((sample, channel) => sample === second[channel]);
}

/** Whole numbers are rounded down. `origin` is the array that the pixels came from. */
function meanOf(pixels: number[][], origin: ArrayLike<number>): number[] {
  const areFloats = isSamples(origin) && sizeOf(origin) === FLOAT;
  return pixels[0].map((_, channel) => {
    const mean = pixels.reduce((sum, pixel) => sum + pixel[channel], 0) / pixels.length;
    return areFloats ? mean : Math.floor(mean);
  });
}

/**
 * Estimates an image's background colour from its four corners: one that two of them share, or else their mean.
 *
 * @example
 * const [red, green, blue] = backgroundPixel(image);
 *
 * @throws {TypeError | RangeError} If the image's fields do not agree with its `data`.
 */
export function backgroundPixel(image: ImageLike): number[] {
  const { width, height, channels, data, planar } = describeImage(image);
  const area = width * height;
  const corners = [0, width - 1, area - width, area - 1].map((pixel) =>
    planar ? pixelAt(data, pixel, channels, area) : pixelAt(data, pixel * channels, channels),
  );
  // Where three corners are equal, the first equal pair is among them.
  const repeated = corners.find((corner, index) => corners.slice(index + 1).some((other) => areEqual(corner, other)));
  return repeated ?? meanOf(corners, data);
}

/**
 * Estimates the background colour from the two ends of one row of interleaved pixels: their mean, rounded down.
 *
 * @example
 * const background = rowBackgroundPixel(reader.readRows(1), header);
 *
 * @throws {TypeError | RangeError} If the row's length does not agree with the header.
 */
export function rowBackgroundPixel(row: ArrayLike<number>, header: PixelShape & { width: number }): number[] {
  const { channels, maxval, tupleType } = pixelShape('header', header);
  const { width } = header;
  if (checkObject('row', row).length !== width * channels || !row.length) {
    throw new RangeError(
      `row has length ${row.length}, but ${width} pixels of ${channels} channels need ${width * channels}`,
    );
  }
  const ends = [0, row.length - channels].map((at) => pixelAt(row, at, channels));
  if (areEqual(ends[0], ends[1])) return ends[0];
  if (channels > 1 || maxval > 1 || tupleType !== 'BLACKANDWHITE') return meanOf(ends, row);
  let black = 0;
  for (let column = 0; column < width; column++) if (row[column] === 0) black++;
  return [black >= Math.floor(width / 2) ? 0 : 1];
}

/**
 * Gives the luma and chroma of a red, green and blue pixel, in the units of its samples and not rounded.
 *
 * @example
 * const { y, cb, cr } = toYCbCr([255, 128, 0]);
 *
 * @throws {TypeError} If the pixel does not begin with three numbers.
 */
export function toYCbCr(pixel: ArrayLike<number>): { y: number; cb: number; cr: number } {
  const [red, green, blue] = Array.from(checkObject('pixel', pixel));
  if ([red, green, blue].some((sample) => typeof sample !== 'number')) {
    throw new TypeError('pixel must begin with three numbers: red, green and blue');
  }
  return {
    y: 0.2989 * red + 0.5866 * green + 0.1145 * blue,
    cb: -0.16874 * red - 0.33126 * green + 0.5 * blue,
    cr: 0.5 * red - 0.41869 * green - 0.08131 * blue,
  };
}
