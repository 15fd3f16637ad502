import { readSync } from 'node:fs';
import type { Columns } from '../streams/input-buffer.js';

/** From the system's cache, a blocking read costs as much as copying about so many bytes. */
const BYTES_A_READ = 0x4000;
/** Rows that skip so much take no more reads by their columns than they do whole, on any storage. */
const WIDE_GAP_BYTES = 0x60000;
/** A read is slow if the whole row would have come sooner in a long read from a fast disk. */
const SLOW_MS_A_READ = 0.005;
const SLOW_MS_A_BYTE = 3e-7;
/** One slow read may be a pause of our own. So many quick ones make up for it. */
const QUICK_FOR_A_SLOW = 8;

/** Reads only some columns of one file, for as long as that pays. Slow storage is better off with long reads. */
export class ColumnReader {
  /** Quick reads add to it and slow ones use it up. */
  #patience = 0;

  allowBlocking(): void {
    this.#patience = 2 * QUICK_FOR_A_SLOW;
  }

  get mayBlock(): boolean {
    return this.#patience > 0;
  }

  pays({ length, rowBytes }: Columns): boolean {
    return rowBytes - length >= (this.mayBlock ? BYTES_A_READ : WIDE_GAP_BYTES);
  }

  /** Blocks for one row, and for more while they come quickly and fit the array. Gives the count of bytes. */
  read(fd: number, into: Uint8Array, { offset, length, rowBytes }: Columns): number {
    const slowMs = SLOW_MS_A_READ + rowBytes * SLOW_MS_A_BYTE;
    let filled = 0;
    let before = performance.now();
    do {
      const rows = Math.floor(filled / length);
      const done = filled % length;
      const count = readSync(fd, into, filled, length - done, offset + rows * rowBytes + done);
      if (count === 0) break;
      filled += count;
      const now = performance.now();
      const change = now - before > slowMs ? -QUICK_FOR_A_SLOW : 1;
      this.#patience = Math.min(this.#patience + change, 4 * QUICK_FOR_A_SLOW);
      before = now;
    } while (filled < into.length && (this.mayBlock || filled % length > 0));
    return filled;
  }
}
