import { asBytes } from '../arrays.js';
import type { Bytes } from '../decode/read-header.js';
import { PnmError } from '../errors.js';
import { overLimit } from '../faults.js';
import { reduced } from '../fractions.js';
import { statisticsKernels } from '../generated/statistics.js';
import { readCommonSettings, refuseChanges } from '../options.js';
import { withFirstImage } from '../readers/first-image.js';
import type { RowReader } from '../readers/row-reader.js';
import { InputBuffer, type Routine, runAtOnce } from '../streams/input-buffer.js';
import { type Plan, startPlan } from '../strips/plan.js';
import { planSink } from '../strips/sample-sinks.js';
import type { SampleSink, StripSink } from '../strips/types.js';
import type { ImageLike } from '../types.js';
import {
  BYTE,
  TABLE,
  TALLY_BYTES,
  TALLY_COUNT,
  TALLY_MAX,
  TALLY_MIN,
  TALLY_NON_FINITE,
  TALLY_ORIGIN,
  TALLY_SQUARES,
  TALLY_SUM,
} from '../wasm/constants.js';
import { type Engine, engineFor } from '../wasm/engine.js';
import { CroppedRows } from './crop.js';
import { fileSourceOf } from './file-source.js';
import { checkImage, memorySourceOf } from './memory-source.js';
import { checkOneChannel, NOTHING_MISSING } from './no-data.js';
import { readNoData } from './options.js';
import type { ChannelStatistics, TransformOptions } from './public-types.js';
import type { ImageSource, RowSource } from './types.js';

/** About what a channel's tally and result take. */
const CHANNEL_BYTES = 256;

/** One channel's samples so far. */
class Tally {
  #count = 0;
  #nonFinite = 0;
  #min = Infinity;
  #max = -Infinity;
  #sum = 0;
  /** The sum of squared distances from the mean. Unlike a plain sum of squares, it loses no digits to a large mean. */
  #spread = 0;

  /** Merges in the tally that a kernel has left at this address. */
  add(view: DataView, lane: number): void {
    const count = view.getFloat64(lane + TALLY_COUNT, true);
    this.#nonFinite += view.getFloat64(lane + TALLY_NON_FINITE, true);
    if (count === 0) return;
    this.#min = Math.min(this.#min, view.getFloat64(lane + TALLY_MIN, true));
    this.#max = Math.max(this.#max, view.getFloat64(lane + TALLY_MAX, true));
    const distances = view.getFloat64(lane + TALLY_SUM, true);
    const sum = view.getFloat64(lane + TALLY_ORIGIN, true) * count + distances;
    this.#spread += Math.max(0, view.getFloat64(lane + TALLY_SQUARES, true) - (distances * distances) / count);
    if (this.#count > 0) {
      const gap = sum / count - this.#sum / this.#count;
      this.#spread += (gap * gap * this.#count * count) / (this.#count + count);
    }
    this.#sum += sum;
    this.#count += count;
  }

  result(): ChannelStatistics {
    const count = this.#count;
    const nonFinite = this.#nonFinite;
    if (count === 0) return { min: Number.NaN, max: Number.NaN, mean: Number.NaN, std: Number.NaN, count, nonFinite };
    const std = Math.sqrt(this.#spread / count);
    return { min: this.#min, max: this.#max, mean: this.#sum / count, std, count, nonFinite };
  }
}

/**
 * Adds strips to the tallies of their channels. A strip is taken as rows of a whole number of pixels and of vectors, so
 * that each lane of a vector that steps down those rows stays in one channel.
 */
function tallySink(engine: Engine, { size, channels }: Plan, tallies: Tally[], noData: number): StripSink {
  const { tallyBytes, tallySamples } = statisticsKernels(engine);
  const view = new DataView(engine.buffer);
  const takesAllBytes = size === BYTE && Number.isNaN(noData);
  const lanes = takesAllBytes ? 16 : 4;
  const rowSamples = channels * reduced(lanes, channels).numerator;

  /** `first` is the index in the image of the sample at the address. */
  const addRows = (address: number, first: number, rows: number, columns: number): void => {
    for (let column = 0; column < columns; column += lanes) {
      if (takesAllBytes) tallyBytes(address + column, rows, rowSamples);
      else tallySamples(address + column * size, rows, rowSamples * size, size, noData);
      for (let lane = 0; lane < Math.min(lanes, columns - column); lane++) {
        tallies[(first + column + lane) % channels].add(view, TABLE + lane * TALLY_BYTES);
      }
    }
  };
  return {
    put(address, { samples, position }) {
      const rows = Math.floor(samples / rowSamples);
      const inRows = rows * rowSamples;
      if (rows > 0) addRows(address, position, rows, rowSamples);
      addRows(address + inRows * size, position + inRows, 1, samples - inRows);
    },
  };
}

/** A sink for all of the rows, and the statistics of what it has had. */
export function startTallies(
  { shape, layout }: RowSource,
  engine: Engine,
  noData: number = NOTHING_MISSING,
): { sink: SampleSink; result(): ChannelStatistics[] } {
  const tallies = Array.from({ length: shape.channels }, () => new Tally());
  const plan = startPlan(shape, layout);
  return {
    sink: planSink(engine, plan, shape.height, tallySink(engine, plan, tallies, noData)),
    result: () => tallies.map((tally) => tally.result()),
  };
}

export function* tallyRows(
  source: ImageSource,
  maxBytes: number,
  noData: number | undefined,
): Routine<ChannelStatistics[]> {
  const { width, height, channels } = source.shape;
  if (noData !== undefined) checkOneChannel(source.shape);
  if (channels * CHANNEL_BYTES > maxBytes) {
    const problem = `Statistics of ${channels} channels need ${channels * CHANNEL_BYTES} bytes`;
    throw new PnmError('LIMIT_EXCEEDED', overLimit(problem, maxBytes), source.offset);
  }
  if (source.prepare) yield* source.prepare(channels * CHANNEL_BYTES);
  const { sink, result } = startTallies(source, engineFor(undefined, source.input), noData);
  // Cropping to the whole image turns the samples that a damaged file lacks into zeros.
  yield* new CroppedRows(source, { left: 0, top: 0, width, height }, maxBytes).read(height, sink);
  return result();
}

export type StatisticsOptions = Pick<TransformOptions, 'noData' | 'mode' | 'byteOrder' | 'maxBytes' | 'maxHeaderBytes'>;

/**
 * Gives the least, greatest and mean sample of each channel, with their deviation and count. It takes an image, or a
 * Netpbm file's bytes, and counts in the file's own numbers.
 *
 * @example
 * const [{ min, max, mean }] = statistics(bytes, { noData: 0 });
 *
 * @throws {PnmError} If the file is damaged, is no Netpbm file, or passes a limit. Its `code` says which.
 * @throws {TypeError | RangeError} If an argument or option is wrong.
 */
export function statistics(input: Bytes | ImageLike, options: StatisticsOptions = {}): ChannelStatistics[] {
  const bytes = asBytes(input);
  const settings = readCommonSettings(options);
  const noData = options.noData === undefined ? undefined : readNoData(options.noData);
  // A mirror changes no figure.
  refuseChanges({ ...options, noData: undefined, mirror: undefined });
  const tally = (source: ImageSource): Routine<ChannelStatistics[]> => tallyRows(source, settings.maxBytes, noData);
  if (!bytes) return runAtOnce(tally(memorySourceOf(checkImage(input, 'pass the image that decodeFrom gives'))));
  const tallyFile = (rows: RowReader): Routine<ChannelStatistics[]> => tally(fileSourceOf(rows, settings));
  return runAtOnce(withFirstImage(new InputBuffer(false, bytes), settings, tallyFile));
}
