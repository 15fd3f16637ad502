import { arrayOfSize, bytesOf, kindOf, sizeOf } from '../arrays.js';
import { describeImage } from '../pixels/describe.js';
import type { ImageLike } from '../types.js';
import type { ImageSource } from './types.js';

/** Planes are interleaved this many samples at a time. */
const PIECE_SAMPLES = 0x8000;

function hasData(input: unknown): input is ImageLike {
  return typeof input === 'object' && input !== null && 'data' in input && input.data !== undefined;
}

/** For an argument that is not bytes. */
export function checkImage(input: unknown): ImageLike {
  if (hasData(input)) return input;
  throw new TypeError(`input must be a file's bytes or an image; got ${kindOf(input)}. For streams use transformFrom`);
}

/** The rows of an image in memory. */
export function memorySourceOf(image: ImageLike): ImageSource {
  const { data, planar, ...shape } = describeImage(image);
  const { width, height, channels, maxval } = shape;
  const size = sizeOf(data);
  /** Where the image holds what would be this sample of interleaved pixels. */
  const placeOf = (index: number): number =>
    planar ? (index % channels) * width * height + Math.floor(index / channels) : index;
  let done = 0;
  return {
    shape,
    layout: { size },
    bottomUp: false,
    offset: 0,
    input: data,
    rewind() {
      done = 0;
    },
    *read(count, sink) {
      const start = done;
      done += count * width * channels;
      if (!sink) return;
      const onExcess = (index: number, value: number): never => {
        throw new RangeError(`image.data[${placeOf(start + index)}] is ${value}, above maxval ${maxval}`);
      };
      sink.onExcess = onExcess;
      if (!planar) return sink.feed(bytesOf(data), start * size, done * size);
      const piece = new (arrayOfSize(size))(Math.min(PIECE_SAMPLES, done - start));
      for (let at = start; at < done; at += piece.length) {
        const length = Math.min(piece.length, done - at);
        for (let index = 0; index < length; index++) piece[index] = data[placeOf(at + index)];
        sink.feed(bytesOf(piece), 0, length * size);
      }
    },
  };
}
