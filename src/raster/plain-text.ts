import { type Cursor, LF, positionOf } from '../cursor.js';
import { showByte } from '../errors.js';
import { type Engine, INPUT, PARSED, STRIP } from './engine.js';
import { type Frame, type Raster, reportSample, reportTruncated } from './raster.js';
import type { Rows } from './rows.js';
import { StripLoop } from './strips.js';

// These match assembly/plain.ts: phases, events, and the index of its first state word.
const BETWEEN = 0;
const COMMENT = 1;
const NUMBER = 3;
const NEGATIVE = 4;
const SAW_COMMA = 2;
const OUT_OF_RANGE = 4;
const JUNK = 8;
const STATE = 8;

/** Rows of P1, P2 or P3. The kernel turns text into binary samples, which then go through the strip loop. */
export class PlainRaster implements Raster {
  broken = false;
  private readonly strips: StripLoop | undefined;
  /** The index in the image of the next sample, and of the first one past these rows. */
  private index: number;
  private readonly stop: number;
  private phase = BETWEEN;
  private value = 0;
  private numberAt = 0;
  /** Events that have been reported once. */
  private ignored = 0;

  constructor(
    private readonly engine: Engine,
    private readonly frame: Frame,
    private readonly rows: Rows,
  ) {
    const { first, count, output } = rows;
    const rowSamples = frame.header.width * frame.header.channels;
    this.index = first * rowSamples;
    this.stop = (first + count) * rowSamples;
    this.strips = output && new StripLoop(engine, output.plan, output.data, count, false);
  }

  need(): number {
    if (this.broken) return 0;
    // A P2 or P3 sample takes a digit and the byte that ends it.
    const bytes = (this.stop - this.index) * (this.frame.header.magic === 'P1' ? 1 : 2);
    return bytes + (this.phase === COMMENT ? 1 : this.phase >= NUMBER ? -1 : 0);
  }

  feed(cursor: Cursor): void {
    const { engine } = this;
    const { words, bytes: memory } = engine;
    const { bytes } = cursor;
    const { magic, maxval } = this.frame.header;
    for (let margin = 64; cursor.at < bytes.length && this.need(); margin *= 2) {
      const wanted = Math.min(this.stop - this.index, STRIP);
      // Copying a whole strip for a few samples would make many small images slow.
      const text = bytes.subarray(cursor.at, cursor.at + Math.min(STRIP, wanted * 8 + margin));
      let from = INPUT;
      if (text.buffer === engine.buffer) from = text.byteOffset;
      // Clamping turns a UTF-16 unit above 255 into junk, where cutting it could make a digit.
      else memory.set(text.BYTES_PER_ELEMENT > 1 ? new Uint8ClampedArray(text) : text, from);

      words[STATE] = this.phase;
      words[STATE + 1] = this.value;
      const event = engine.kernels.parsePlain(
        from,
        from + text.length,
        PARSED,
        wanted,
        magic === 'P1' ? 0 : maxval,
        this.ignored,
      );
      this.phase = words[STATE];
      this.value = words[STATE + 1];
      const count = words[STATE + 3];
      if (words[STATE + 4]) this.numberAt = positionOf(cursor) + words[STATE + 4] - from;
      cursor.at += words[STATE + 2] - from;

      this.strips?.feed(memory.subarray(PARSED), 0, count * (maxval > 255 ? 2 : 1));
      this.index += count;
      if (event) this.handle(event, bytes[cursor.at], positionOf(cursor));
    }
  }

  end(cursor: Cursor): void {
    const { frame } = this;
    const { width, height, channels } = frame.header;
    const position = positionOf(cursor);
    const inNumber = this.phase >= NUMBER;
    const isWhole = this.index + +inNumber === width * height * channels;
    if (!isWhole && this.index < this.stop) reportTruncated(frame, position);
    if (inNumber || this.phase === COMMENT) this.feed({ bytes: Uint8Array.of(LF), at: 0, base: position });
    if (isWhole && inNumber) {
      frame.report.warn('NONSTANDARD', 'No whitespace follows the last sample, so it may be cut short', position);
    }
    if (!isWhole) this.abandon();
  }

  private handle(event: number, byte: number, position: number): void {
    const { frame, index, phase, value } = this;
    this.ignored |= event;
    if (event === JUNK) {
      const fault = `is no whole number: found ${showByte(byte)}`;
      reportSample(frame, index, fault, phase === BETWEEN ? position : this.numberAt);
      this.abandon();
    } else if (event === OUT_OF_RANGE) {
      // The kernel stops counting at eight digits.
      const shown = value < 99999999 ? `${value}, ` : '';
      const fault = phase === NEGATIVE ? 'is negative' : `is ${shown}above maxval ${frame.header.maxval}`;
      reportSample(frame, index, fault, this.numberAt);
    } else {
      const message = `A ${event === SAW_COMMA ? 'comma' : 'comment'} stands in the raster; use whitespace`;
      frame.report.warn('NONSTANDARD', message, position);
    }
  }

  private abandon(): void {
    this.strips?.fillRest(!!this.rows.output?.isZeroed);
    this.broken = true;
  }
}
