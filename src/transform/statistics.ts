import { arrayOfSize, asBytes } from '../arrays.js';
import type { Bytes } from '../decode/read-header.js';
import { PnmError } from '../errors.js';
import { readSettings } from '../options.js';
import { withFirstImage } from '../readers/first-image.js';
import type { RowReader } from '../readers/row-reader.js';
import type { Steps } from '../streams/input-buffer.js';
import { InputBuffer, runAtOnce } from '../streams/input-buffer.js';
import { startPlan } from '../strips/plan.js';
import { planSink } from '../strips/sample-sinks.js';
import type { Strip } from '../strips/types.js';
import type { DecodeOptions, ImageLike, Samples } from '../types.js';
import { engineFor } from '../wasm/engine.js';
import { eachChannel } from './channels.js';
import { cropRows } from './crop.js';
import { fileSourceOf } from './file-source.js';
import { checkImage, memorySourceOf } from './memory-source.js';
import type { ChannelStatistics } from './public-types.js';
import type { ImageSource } from './types.js';

/** About what a channel's tally and result take. */
const CHANNEL_BYTES = 256;

/** One channel's samples so far. */
class Tally {
  #count = 0;
  #nonFinite = 0;
  #min = Infinity;
  #max = -Infinity;
  #mean = 0;
  /** The sum of squared distances from the mean. */
  #spread = 0;

  /** Sums a strip about its own mean and then merges it, so that a large mean costs the deviation no digits. */
  add(samples: Samples, first: number, step: number): void {
    let [count, sum, spread, min, max] = [0, 0, 0, this.#min, this.#max];
    for (let index = first; index < samples.length; index += step) {
      const value = samples[index];
      if (!Number.isFinite(value)) continue;
      count++;
      sum += value;
      if (value < min) min = value;
      if (value > max) max = value;
    }
    this.#nonFinite += Math.ceil((samples.length - first) / step) - count;
    if (!count) return;
    const mean = sum / count;
    for (let index = first; index < samples.length; index += step) {
      if (Number.isFinite(samples[index])) spread += (samples[index] - mean) ** 2;
    }
    const share = count / (this.#count + count);
    this.#spread += spread + (mean - this.#mean) ** 2 * this.#count * share;
    this.#mean += (mean - this.#mean) * share;
    this.#count += count;
    [this.#min, this.#max] = [min, max];
  }

  result(): ChannelStatistics {
    const [min, max, mean] = this.#count ? [this.#min, this.#max, this.#mean] : [Number.NaN, Number.NaN, Number.NaN];
    return { min, max, mean, std: Math.sqrt(this.#spread / this.#count), nonFinite: this.#nonFinite };
  }
}

export function* tallyRows(source: ImageSource, maxBytes: number): Steps<ChannelStatistics[]> {
  const { shape } = source;
  const { width, height, channels } = shape;
  if (channels * CHANNEL_BYTES > maxBytes) {
    const message = `Statistics of ${channels} channels need more than maxBytes (${maxBytes}); raise it`;
    throw new PnmError('LIMIT_EXCEEDED', message, source.offset);
  }
  if (source.prepare) yield* source.prepare(channels * CHANNEL_BYTES);
  const tallies = Array.from({ length: channels }, () => new Tally());
  const plan = startPlan(shape, source.layout);
  const engine = engineFor();
  const put = (address: number, strip: Strip): void => {
    const Kind = arrayOfSize(plan.size);
    // A source that reads straight into the window may leave samples at any address.
    const end = address + strip.samples * plan.size;
    const samples =
      address % plan.size
        ? new Kind(engine.buffer.slice(address, end))
        : new Kind(engine.buffer, address, strip.samples);
    eachChannel(strip, channels, (channel, first) => tallies[channel].add(samples, first, channels));
  };
  yield* cropRows(source, { left: 0, top: 0, width, height }, maxBytes).read(
    height,
    planSink(engine, plan, height, { put }),
  );
  return tallies.map((tally) => tally.result());
}

/** The statistics of each channel, of an image or of the first image in a file's bytes. */
export function statistics(
  input: Bytes | ImageLike,
  options?: Pick<DecodeOptions, 'mode' | 'byteOrder' | 'maxBytes' | 'maxHeaderBytes'>,
): ChannelStatistics[] {
  const bytes = asBytes(input);
  const settings = readSettings(options);
  const tally = (source: ImageSource): Steps<ChannelStatistics[]> => tallyRows(source, settings.maxBytes);
  if (!bytes) return runAtOnce(tally(memorySourceOf(checkImage(input))));
  const tallyFile = (rows: RowReader): Steps<ChannelStatistics[]> => tally(fileSourceOf(rows, settings));
  return runAtOnce(withFirstImage(new InputBuffer(false, bytes), settings, tallyFile));
}
