// What the operations on an image in memory share: the decoder's stages, applied to samples that are already decoded.

import { arrayOfSize, bytesOf, fullScale, sizeOf } from '../arrays.js';
import { decodingKernels } from '../generated/decoding.js';
import { writingKernels } from '../generated/writing.js';
import { colorChannels } from '../header/tuple-type.js';
import { outputLength } from '../raster/output.js';
import { type Channels, decodePlan } from '../strips/decode-plan.js';
import { refuseImage, watchFloats } from '../strips/floats.js';
import type { SampleFormat } from '../strips/plan.js';
import { arraySink } from '../strips/sample-sinks.js';
import type { WithRange } from '../transform/public-types.js';
import type { Image, ImageLike, Pixels, Samples } from '../types.js';
import { FIRST_STRIP, FLOAT, INPUT, STRIP } from '../wasm/constants.js';
import { engineFor } from '../wasm/engine.js';

/** What an operation returns: the new pixels, and whatever else the old image carried, such as its header. */
export type Derived<Source, Data extends Samples> = Omit<Source, keyof Pixels | ImageDataOnly> & Pixels<Data>;

/** An ImageData keeps these on its prototype, so they do not carry over. */
type ImageDataOnly = 'colorSpace' | 'pixelFormat';

export function derive<Result>(source: ImageLike, pixels: Pixels): Result {
  const result = { ...source, ...pixels };
  if (!result.planar) delete result.planar;
  return result as Result;
}

/** The image's pixels from `start` to `end`, interleaved. They are copied only if it is planar. */
export function interleave(image: Pixels, start: number = 0, end: number = image.width * image.height): Samples {
  const { data, channels } = image;
  if (!image.planar || channels === 1) return data.subarray(start * channels, end * channels);
  const size = sizeOf(data);
  const kernels = writingKernels(engineFor());
  const memory = engineFor().bytes;
  const result = new (arrayOfSize(size))((end - start) * channels);
  const input = bytesOf(data).subarray(start * size);
  const output = bytesOf(result);
  const planeBytes = data.byteLength / channels;
  const wantedBytes = (end - start) * size;
  // A tile is some pixels of all channels or, where one pixel is larger than a strip, part of one.
  const tileChannels = Math.min(channels, STRIP / size);
  const tileBytes = Math.floor(STRIP / size / tileChannels) * size;
  for (let at = 0; at < wantedBytes; at += tileBytes) {
    const length = Math.min(tileBytes, wantedBytes - at);
    for (let first = 0; first < channels; first += tileChannels) {
      const count = Math.min(tileChannels, channels - first);
      for (let channel = 0; channel < count; channel++) {
        const from = (first + channel) * planeBytes + at;
        memory.set(input.subarray(from, from + length), INPUT);
        kernels.copySamples(INPUT, FIRST_STRIP + channel * size, length / size, size, count * size, size);
      }
      output.set(memory.subarray(FIRST_STRIP, FIRST_STRIP + count * length), at * channels + first * size);
    }
  }
  return result;
}

/** Throws if a sample is above maxval. `name` is what the error calls the samples. */
export function checkRange({ data, maxval }: Pixels, name: string): void {
  const size = sizeOf(data);
  if (maxval >= fullScale(size)) return;
  const kernels = decodingKernels(engineFor());
  const memory = engineFor().bytes;
  for (let at = 0; at < data.length; at += STRIP / size) {
    const strip = data.subarray(at, at + STRIP / size);
    memory.set(bytesOf(strip), INPUT);
    const first = kernels.scale(INPUT, FIRST_STRIP, strip.length, size, size, false, maxval, maxval);
    if (first < strip.length) throw new RangeError(`${name}[${at + first}] is ${strip[first]}, above maxval ${maxval}`);
  }
}

/** The scale of the PFM that an image came from, unless its samples are no longer in that file's numbers. */
export function scaleOf({ header, range, normalized }: ImageLike & Partial<Image & WithRange>): number | undefined {
  return range || normalized ? undefined : header?.scale;
}

/** Runs the decoder's stages on samples in memory. `scale` is what `scaleOf` gives. */
export function applyStages(image: Pixels, format: SampleFormat, target: Channels, scale?: number): Pixels {
  const { width, height } = image;
  const clampsFloats = sizeOf(image.data) === FLOAT && format.size !== FLOAT;
  // Where every sample is treated alike, planes can stay as they are. The watch on floats leaves alpha out.
  const treatsAlike = target.color === 'stored' && (!clampsFloats || colorChannels(image) === image.channels);
  const keepsPlanes = image.planar === true && target.planar && treatsAlike;
  const source = keepsPlanes ? image.data : interleave(image);
  const layout = { size: sizeOf(source) };
  const plan = decodePlan(image, layout, format, { color: target.color, planar: target.planar && !keepsPlanes });
  if (clampsFloats) watchFloats(plan, { scale, refuse: refuseImage });
  const data = new (arrayOfSize(plan.size))(outputLength(plan, height));
  const sink = arraySink(engineFor(), plan, height, { data });
  sink.onExcess = checkRange.bind(undefined, image, 'image.data');
  sink.feed(bytesOf(source), 0, source.byteLength);
  const { channels, maxval, tupleType } = plan;
  return { width, height, channels, maxval, tupleType, data, planar: target.planar };
}
