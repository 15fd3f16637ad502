import { kindOf, sizeOf } from '../arrays.js';
import type { Channels } from '../strips/decode-plan.js';
import { formatOfMaxval } from '../strips/plan.js';
import type { ImageLike } from '../types.js';
import { BYTE } from '../wasm/constants.js';
import { applyStages, scaleOf } from './apply.js';
import { describeImage } from './describe.js';

/** The DOM's `ImageData` where its types are loaded, else what matters of it. */
export type ImageDataLike = typeof globalThis extends { ImageData: { prototype: infer Native } }
  ? Native
  : { width: number; height: number; data: Uint8ClampedArray };

/**
 * Gives an image of any type and channels as 8-bit RGBA for a canvas. One that is 8-bit RGBA already shares its bytes
 * with the result.
 *
 * @example
 * canvas.getContext('2d')?.putImageData(toImageData(image), 0, 0);
 *
 * @throws {TypeError | RangeError} If the image's fields do not agree with its `data`, its channels cannot be made
 * RGBA, or it has floats that need a `range` from `transform` first.
 */
export function toImageData(image: ImageLike): ImageDataLike {
  const pixels = describeImage(image);
  if (typeof ImageData === 'undefined') {
    throw new TypeError(
      "This runtime has no ImageData; convert(image, { type: 'uint8', color: 'rgba' }) gives its bytes",
    );
  }
  const { width, height, channels, maxval, tupleType, planar } = pixels;
  const isRgba = channels === 4 && (tupleType === 'RGB_ALPHA' || !tupleType) && !planar;
  const { buffer } = pixels.data;
  // ImageData refuses a buffer that is shared or resizable.
  const isFixed = kindOf(buffer) === 'ArrayBuffer' && !Reflect.get(buffer, 'resizable');
  const isReady = isRgba && maxval === 255 && sizeOf(pixels.data) === BYTE && isFixed;
  const rgba: Channels = { color: 'rgba', planar: false };
  const { data } = isReady ? pixels : applyStages(pixels, formatOfMaxval(255), rgba, scaleOf(image));
  return new ImageData(new Uint8ClampedArray(data.buffer as ArrayBuffer, data.byteOffset, data.length), width, height);
}
