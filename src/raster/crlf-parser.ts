import { CR, type Cursor, LF, positionOf } from '../cursor.js';
import type { Raster, RasterParser } from './raster.js';

const PIECE_BYTES = 0x10000;
/** A sink may hold back this many bytes of an unfinished pixel, so a bad sample may lie that far back. */
const WAITING_BYTES = 0x2000;

/** Rows of a raw raster in which text mode has put a CR before every LF. It takes them out for the raster inside. */
export class CrLfParser implements RasterParser {
  readonly #inner: RasterParser;
  readonly #raster: Raster;
  readonly #piece: Uint8Array;
  /** Where the next byte would stand if the file had no added CRs. */
  #position: number;
  /** The same for the latest LFs, so that a fault's offset can point into the file as it is. */
  #lineFeeds: number[] = [];
  /** A CR has been consumed, and the next byte tells whether it is a sample. */
  #holdsCr = false;

  constructor(inner: RasterParser, raster: Raster, position: number) {
    this.#inner = inner;
    this.#raster = raster;
    this.#position = position;
    this.#piece = new Uint8Array(Math.min(PIECE_BYTES, inner.need()));
  }

  get broken(): boolean {
    return this.#inner.broken;
  }

  need(): number {
    return this.#inner.need();
  }

  feed(cursor: Cursor, stop: number = cursor.bytes.length): void {
    const { bytes } = cursor;
    const piece = this.#piece;
    while (cursor.at < stop && this.need()) {
      const wanted = Math.min(piece.length, this.need());
      let length = 0;
      this.#lineFeeds = this.#lineFeeds.filter((position) => position > this.#position - WAITING_BYTES);
      while (length < wanted && cursor.at < bytes.length) {
        const byte = bytes[cursor.at];
        const followsCr = this.#holdsCr;
        this.#holdsCr = !followsCr && byte === CR;
        if (followsCr && byte !== LF) piece[length++] = CR;
        else {
          if (followsCr) this.#lineFeeds.push(this.#position + length);
          if (!this.#holdsCr) piece[length++] = byte;
          cursor.at++;
        }
      }
      this.#pass(piece.subarray(0, length), cursor);
    }
  }

  end(cursor: Cursor): void {
    if (this.#holdsCr) {
      this.#holdsCr = false;
      this.#pass(Uint8Array.of(CR), cursor);
    }
    if (this.need()) this.#inner.end(cursor);
  }

  #pass(bytes: Uint8Array, cursor: Cursor): void {
    const { report } = this.#raster;
    const { locate } = report;
    const base = this.#position;
    this.#position += bytes.length;
    const passedUpTo = this.#holdsCr ? positionOf(cursor) - 1 : positionOf(cursor);
    const dropped = passedUpTo - this.#position;
    // A fault's offset counts the CRs that were dropped before it, but not those that were dropped since.
    report.locate = (position) => position + dropped - this.#lineFeeds.filter((at) => at >= position).length;
    try {
      this.#inner.feed({ bytes, at: 0, base });
    } finally {
      report.locate = locate;
    }
  }
}
