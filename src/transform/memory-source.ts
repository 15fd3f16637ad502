import { arrayOfSize, bytesOf, kindOf, sizeOf } from '../arrays.js';
import { scaleOf } from '../pixels/apply.js';
import { describeImage } from '../pixels/describe.js';
import type { Routine } from '../streams/input-buffer.js';
import type { FloatOrigin } from '../strips/floats.js';
import { refuseImage } from '../strips/floats.js';
import type { Layout } from '../strips/plan.js';
import type { SampleSink } from '../strips/types.js';
import type { ImageLike, Samples, Shape } from '../types.js';
import type { ImageSource } from './types.js';

/** Planes are interleaved this many samples at a time. */
const PIECE_SAMPLES = 0x8000;

function hasData(input: unknown): input is ImageLike {
  return typeof input === 'object' && input !== null && 'data' in input && input.data !== undefined;
}

/** For an argument that is not bytes. `forStreams` says what to do with one of those. */
export function checkImage(input: unknown, forStreams: string): ImageLike {
  if (hasData(input)) return input;
  throw new TypeError(`input must be a file's bytes or an image; got ${kindOf(input)}. For streams ${forStreams}`);
}

/** The rows of an image in memory. */
export class MemorySource implements ImageSource {
  readonly shape: Shape;
  readonly layout: Layout;
  readonly bottomUp = false;
  readonly offset = 0;
  readonly input: Samples;
  readonly floatOrigin: FloatOrigin;
  readonly #isPlanar: boolean;
  #done = 0;

  constructor(image: ImageLike) {
    const { data, planar, ...shape } = describeImage(image);
    this.shape = shape;
    this.layout = { size: sizeOf(data) };
    this.input = data;
    this.floatOrigin = { scale: scaleOf(image), refuse: refuseImage };
    this.#isPlanar = planar === true;
  }

  readonly rewind = (): void => {
    this.#done = 0;
  };

  *read(count: number, sink?: SampleSink): Routine<void> {
    const { input: data, shape, layout } = this;
    const start = this.#done;
    const end = start + count * shape.width * shape.channels;
    this.#done = end;
    if (!sink) return;
    const onExcess = (index: number, value: number): never => {
      throw new RangeError(`image.data[${this.#placeOf(start + index)}] is ${value}, above maxval ${shape.maxval}`);
    };
    sink.onExcess = onExcess;
    if (!this.#isPlanar) return sink.feed(bytesOf(data), start * layout.size, end * layout.size);
    const { channels } = shape;
    const planeLength = shape.width * shape.height;
    const piecePixels = Math.min(Math.ceil(PIECE_SAMPLES / channels), count * shape.width);
    const piece = new (arrayOfSize(layout.size))(piecePixels * channels);
    for (let pixel = start / channels; pixel < end / channels; pixel += piecePixels) {
      const length = Math.min(piece.length, end - pixel * channels);
      for (let channel = 0; channel < channels; channel++) {
        let from = channel * planeLength + pixel;
        for (let index = channel; index < length; index += channels) piece[index] = data[from++];
      }
      sink.feed(bytesOf(piece), 0, length * layout.size);
    }
  }

  /** Where the image holds what would be this sample of interleaved pixels. */
  #placeOf(index: number): number {
    const { width, height, channels } = this.shape;
    return this.#isPlanar ? (index % channels) * width * height + Math.floor(index / channels) : index;
  }
}
