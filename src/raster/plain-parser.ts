import { type Cursor, isUtf16, LF, positionOf, textAt, WORD_END } from '../cursor.js';
import { showText } from '../errors.js';
import { fault, REPAIR } from '../faults.js';
import { decodingKernels } from '../generated/decoding.js';
import type { SampleSink } from '../strips/types.js';
import {
  BETWEEN,
  BYTE,
  COMMENT,
  INPUT,
  JUNK,
  LARGEST_NUMBER,
  NEGATIVE,
  NO_EVENT,
  NUMBER,
  OUT_OF_RANGE,
  PARSED,
  PARSER_COUNT,
  PARSER_NEXT,
  PARSER_NUMBER_START,
  PARSER_PHASE,
  PARSER_VALUE,
  SAW_COMMA,
  SIGN,
  STRIP,
  WORD,
} from '../wasm/constants.js';
import type { Engine } from '../wasm/engine.js';
import { type Raster, type RasterParser, reportTruncated, sampleAt } from './raster.js';

/** Rows of P1, P2 or P3. The kernel turns text into binary samples, which then go to the sink. */
export class PlainParser implements RasterParser {
  broken = false;
  readonly #engine: Engine;
  readonly #raster: Raster;
  readonly #sink: SampleSink | undefined;
  /** The index in the image of the next sample, and of the first one past these rows. */
  #index: number;
  readonly #stop: number;
  /** The kernel's state between calls: what it is in the middle of, and the digits so far of a number. */
  #phase: number = BETWEEN;
  #value = 0;
  /** Where that number began in the input. */
  #numberAt = 0;
  /** The events that have been reported, and for which the kernel need not stop again. */
  #ignored = NO_EVENT;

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
    if (this.#phase === COMMENT) return bytes + 1;
    return this.#isInNumber() ? bytes - 1 : bytes;
  }

  feed(cursor: Cursor, stop: number = cursor.bytes.length): void {
    // Copying a whole strip for a few samples would make many small images slow. So only about as much text is
    // copied as the samples should take, and more each time that this falls short.
    for (let margin = 64; cursor.at < stop && this.need() > 0; margin *= 2) {
      const wanted = Math.min(this.#stop - this.#index, STRIP);
      const event = this.#parse(cursor, wanted, Math.min(STRIP, wanted * 8 + margin));
      if (event !== NO_EVENT) this.#handle(event, cursor);
    }
  }

  end(cursor: Cursor): void {
    const raster = this.#raster;
    const { width, height, channels } = raster.header;
    const position = positionOf(cursor);
    const isInNumber = this.#isInNumber();
    const found = isInNumber ? this.#index + 1 : this.#index;
    const isWhole = found === width * height * channels;
    if (!isWhole && this.#index < this.#stop) reportTruncated(raster, position, found);
    // A line feed ends the number or the comment that the input ended in.
    if (isInNumber || this.#phase === COMMENT) this.feed({ bytes: Uint8Array.of(LF), at: 0, base: position });
    if (isWhole && isInNumber) {
      raster.report.warn('NONSTANDARD', 'No whitespace follows the last sample, so it may be cut short', position);
    }
    if (!isWhole) this.#abandon();
  }

  #isInNumber(): boolean {
    return this.#phase === NUMBER || this.#phase === NEGATIVE;
  }

  /** Parses at most `wanted` samples from at most `length` bytes. Returns the event at which the kernel stopped. */
  #parse(cursor: Cursor, wanted: number, length: number): number {
    const engine = this.#engine;
    const { words } = engine;
    const { magic, maxval } = this.#raster.header;
    const text = cursor.bytes.subarray(cursor.at, cursor.at + length);
    let from = INPUT;
    if (text.buffer === engine.buffer) from = text.byteOffset;
    // Clamping turns a UTF-16 unit above 255 into junk, where dropping its high byte could make a digit.
    else engine.bytes.set(isUtf16(cursor) ? new Uint8ClampedArray(text) : text, from);

    words[PARSER_PHASE / 4] = this.#phase;
    words[PARSER_VALUE / 4] = this.#value;
    // An address before the text, to tell whether a number begins in it.
    words[PARSER_NUMBER_START / 4] = from - 1;
    const end = from + text.length;
    const event = decodingKernels(engine).parsePlain(from, end, PARSED, wanted, maxval, magic === 'P1', this.#ignored);
    this.#phase = words[PARSER_PHASE / 4];
    this.#value = words[PARSER_VALUE / 4];
    const numberStart = words[PARSER_NUMBER_START / 4] - from;
    if (numberStart >= 0) this.#numberAt = positionOf(cursor) + numberStart;
    cursor.at += words[PARSER_NEXT / 4] - from;

    const count = words[PARSER_COUNT / 4];
    this.#sink?.feed(engine.bytes, PARSED, PARSED + count * (maxval > 255 ? WORD : BYTE));
    this.#index += count;
    return event;
  }

  #handle(event: number, cursor: Cursor): void {
    this.#ignored |= event;
    if (event === JUNK) this.#reportJunk(cursor);
    else if (event === OUT_OF_RANGE) {
      const number = this.#numberText();
      const { maxval } = this.#raster.header;
      const detail = this.#phase === NEGATIVE ? `is negative: '${number}'` : `is ${number}, above maxval ${maxval}`;
      this.#raster.report.damage('BAD_SAMPLE', `${sampleAt(this.#raster, this.#index)} ${detail}`, this.#numberAt);
    } else {
      const problem = `A ${event === SAW_COMMA ? 'comma' : 'comment'} stands in the raster`;
      this.#raster.report.warn('NONSTANDARD', fault(problem, 'use whitespace'), positionOf(cursor));
    }
  }

  /** The number that the kernel stopped in. Its text may be gone with an earlier read, so it is spelled anew. */
  #numberText(): string {
    const sign = this.#phase === NEGATIVE ? '-' : '';
    return `${sign}${this.#value}${this.#value < LARGEST_NUMBER ? '' : ' or more'}`;
  }

  #reportJunk(cursor: Cursor): void {
    const raster = this.#raster;
    let consumed = this.#phase === SIGN ? '-' : '';
    if (this.#isInNumber()) consumed = this.#numberText();
    const problemAt = (rest: Cursor): string =>
      `${sampleAt(raster, this.#index)} is no whole number: found ${showText(consumed + textAt(rest, WORD_END))}`;
    const position = this.#phase === BETWEEN ? positionOf(cursor) : this.#numberAt;
    const { report } = raster;
    report.damage('BAD_SAMPLE', problemAt(cursor), position, [REPAIR]);
    // The one warning of this code may be about an earlier sample.
    const warning = report.warningOf('BAD_SAMPLE');
    if (warning?.offset === report.locate(position)) {
      raster.requote = (rest) => Object.assign(warning, fault(problemAt(rest)));
    }
    this.#abandon();
  }

  #abandon(): void {
    this.#sink?.fillRest();
    this.#raster.brokeAfter = this.#index;
    this.broken = true;
  }
}
