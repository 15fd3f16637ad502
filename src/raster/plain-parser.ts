import { type Cursor, LF, positionOf, textAt, WORD_END } from '../cursor.js';
import { REPAIR_REMEDY, showText } from '../errors.js';
import type { SampleSink } from '../strips/types.js';
import {
  BETWEEN,
  COMMENT,
  INPUT,
  JUNK,
  LARGEST_NUMBER,
  NEGATIVE,
  NUMBER,
  OUT_OF_RANGE,
  PARSED,
  SAW_COMMA,
  SIGN,
  STATE,
  STRIP,
} from '../wasm/constants.js';
import { decodingKernels } from '../wasm/decoding.js';
import type { Engine } from '../wasm/engine.js';
import { type Raster, type RasterParser, reportSample, reportTruncated } from './raster.js';

/** Rows of P1, P2 or P3. The kernel turns text into binary samples, which then go to the sink. */
export class PlainParser implements RasterParser {
  broken = false;
  readonly #engine: Engine;
  readonly #raster: Raster;
  readonly #sink: SampleSink | undefined;
  /** The index in the image of the next sample, and of the first one past these rows. */
  #index: number;
  readonly #stop: number;
  #phase: number = BETWEEN;
  #value = 0;
  #numberAt = 0;
  /** Events that have been reported once. */
  #ignored = 0;

  constructor(engine: Engine, raster: Raster, first: number, count: number, sink: SampleSink | undefined) {
    const rowSamples = raster.header.width * raster.header.channels;
    this.#index = first * rowSamples;
    this.#stop = (first + count) * rowSamples;
    this.#engine = engine;
    this.#raster = raster;
    this.#sink = sink;
  }

  need(): number {
    if (this.broken) return 0;
    // A P2 or P3 sample takes a digit and the byte that ends it.
    const bytes = (this.#stop - this.#index) * (this.#raster.header.magic === 'P1' ? 1 : 2);
    return bytes + (this.#phase === COMMENT ? 1 : this.#phase >= NUMBER ? -1 : 0);
  }

  feed(cursor: Cursor): void {
    const engine = this.#engine;
    const { words, bytes: memory } = engine;
    const state = STATE / 4;
    const { bytes } = cursor;
    const { magic, maxval } = this.#raster.header;
    for (let margin = 64; cursor.at < bytes.length && this.need(); margin *= 2) {
      const wanted = Math.min(this.#stop - this.#index, STRIP);
      // Copying a whole strip for a few samples would make many small images slow.
      const text = bytes.subarray(cursor.at, cursor.at + Math.min(STRIP, wanted * 8 + margin));
      let from = INPUT;
      if (text.buffer === engine.buffer) from = text.byteOffset;
      // Clamping turns a UTF-16 unit above 255 into junk, where cutting it could make a digit.
      else memory.set(text.BYTES_PER_ELEMENT > 1 ? new Uint8ClampedArray(text) : text, from);

      words[state] = this.#phase;
      words[state + 1] = this.#value;
      const event = decodingKernels(engine).parsePlain(
        from,
        from + text.length,
        PARSED,
        wanted,
        magic === 'P1' ? 0 : maxval,
        this.#ignored,
      );
      this.#phase = words[state];
      this.#value = words[state + 1];
      const count = words[state + 3];
      if (words[state + 4]) this.#numberAt = positionOf(cursor) + words[state + 4] - from;
      cursor.at += words[state + 2] - from;

      this.#sink?.feed(memory, PARSED, PARSED + count * (maxval > 255 ? 2 : 1));
      this.#index += count;
      if (event) this.#handle(event, cursor);
    }
  }

  end(cursor: Cursor): void {
    const raster = this.#raster;
    const { width, height, channels } = raster.header;
    const position = positionOf(cursor);
    const inNumber = this.#phase >= NUMBER;
    const isWhole = this.#index + +inNumber === width * height * channels;
    if (!isWhole && this.#index < this.#stop) reportTruncated(raster, position, this.#index + +inNumber);
    if (inNumber || this.#phase === COMMENT) this.feed({ bytes: Uint8Array.of(LF), at: 0, base: position });
    if (isWhole && inNumber) {
      raster.report.warn('NONSTANDARD', 'No whitespace follows the last sample, so it may be cut short', position);
    }
    if (!isWhole) this.#abandon();
  }

  #handle(event: number, cursor: Cursor): void {
    const position = positionOf(cursor);
    const [raster, index, phase, value] = [this.#raster, this.#index, this.#phase, this.#value];
    this.#ignored |= event;
    // The part of the word that has been consumed. Its text may be gone, but the kernel has kept count.
    const digits = phase < NUMBER && event === JUNK ? '' : `${value}${value < LARGEST_NUMBER ? '' : ' or more'}`;
    const taken = phase === SIGN || phase === NEGATIVE ? `-${digits}` : digits;
    if (event === JUNK) {
      const faultAt = (rest: Cursor): string => `is no whole number: found ${showText(taken + textAt(rest, WORD_END))}`;
      const fault = faultAt(cursor);
      reportSample(raster, index, fault, phase === BETWEEN ? position : this.#numberAt, REPAIR_REMEDY);
      raster.requote = (rest) => {
        for (const warning of raster.report.warnings)
          warning.message = warning.message.replace(fault, () => faultAt(rest));
      };
      this.#abandon();
    } else if (event === OUT_OF_RANGE) {
      const fault =
        phase === NEGATIVE ? `is negative: '${taken}'` : `is ${taken}, above maxval ${raster.header.maxval}`;
      reportSample(raster, index, fault, this.#numberAt);
    } else {
      const message = `A ${event === SAW_COMMA ? 'comma' : 'comment'} stands in the raster; use whitespace`;
      raster.report.warn('NONSTANDARD', message, position);
    }
  }

  #abandon(): void {
    this.#sink?.fillRest();
    this.broken = true;
  }
}
