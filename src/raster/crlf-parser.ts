import { CR, type Cursor, LF, positionOf, rawBytesOf } from '../cursor.js';
import { dropAddedCrs } from './crlf.js';
import type { Raster, RasterParser } from './raster.js';

const PIECE_BYTES = 0x10000;
/** A sink may hold back this many bytes of an unfinished pixel, so a bad sample may lie that far back. */
const WAITING_BYTES = 0x2000;

/** Rows of a raw raster in which text mode has put a CR before every LF. It takes them out for the raster inside. */
export class CrLfParser implements RasterParser {
  readonly #piece: Uint8Array;
  /** Where the next byte would stand if the file had no added CRs. */
  #position: number;
  /** The same for the latest LFs, so that a fault's offset can point into the file as it is. */
  #lineFeeds: number[] = [];
  /** A CR has been consumed, and the next byte tells whether it is a sample. */
  #holdsCr = false;

  constructor(
    private readonly inner: RasterParser,
    private readonly raster: Raster,
    position: number,
  ) {
    this.#position = position;
    this.#piece = new Uint8Array(Math.min(PIECE_BYTES, inner.need()));
  }

  get broken(): boolean {
    return this.inner.broken;
  }

  need(): number {
    return this.inner.need();
  }

  feed(cursor: Cursor, stop: number = cursor.bytes.length): void {
    const bytes = rawBytesOf(cursor);
    while (cursor.at < stop && this.need()) {
      this.#lineFeeds = this.#lineFeeds.filter((position) => position > this.#position - WAITING_BYTES);
      if (this.#holdsCr && bytes[cursor.at] !== LF) {
        this.#passHeldCr(cursor);
        continue;
      }
      if (this.#holdsCr) this.#lineFeeds.push(this.#position);
      const taken = bytes.subarray(cursor.at, cursor.at + Math.min(PIECE_BYTES, this.need()));
      cursor.at += taken.length;
      this.#piece.set(taken);
      this.#holdsCr = taken.at(-1) === CR;
      const piece = this.#piece.subarray(0, this.#holdsCr ? taken.length - 1 : taken.length);
      const samples = dropAddedCrs(piece, (index) => this.#lineFeeds.push(this.#position + index));
      this.#pass(samples, cursor);
    }
  }

  end(cursor: Cursor): void {
    if (this.#holdsCr) this.#passHeldCr(cursor);
    if (this.need()) this.inner.end(cursor);
  }

  #passHeldCr(cursor: Cursor): void {
    this.#holdsCr = false;
    this.#pass(Uint8Array.of(CR), cursor);
  }

  #pass(bytes: Uint8Array, cursor: Cursor): void {
    const { report } = this.raster;
    const { locate } = report;
    const base = this.#position;
    this.#position += bytes.length;
    const passedUpTo = this.#holdsCr ? positionOf(cursor) - 1 : positionOf(cursor);
    const dropped = passedUpTo - this.#position;
    // A fault's offset counts the CRs that were dropped before it, but not those that were dropped since.
    report.locate = (position) => position + dropped - this.#lineFeeds.filter((at) => at >= position).length;
    try {
      this.inner.feed({ bytes, at: 0, base });
    } finally {
      report.locate = locate;
    }
  }
}
