import type { Routine } from '../streams/input-buffer.js';
import { tapSink } from '../strips/sample-sinks.js';
import type { SampleSink } from '../strips/types.js';
import { CroppedRows, rawRowBytes } from './crop.js';
import { heldSource } from './memory-source.js';
import type { Region } from './public-types.js';
import type { ImageSource, RowSource } from './types.js';

/** A crop of up to this size is held, sooner than inflated twice. */
const MOST_HELD_BY_CHOICE = 0x1000000;

/** The crop of a source, which can be looked through any number of times before its rows are read for good. */
export class CroppedImage {
  constructor(
    private source: ImageSource,
    private crop: Region,
    private readonly maxBytes: number,
  ) {}

  /** How much `lookThrough` will allocate. A source that cannot be read twice has to be held. */
  get bytesToHold(): number {
    const { rewind, isSlowToReread } = this.source;
    const bytes = rawRowBytes(this.rowsOf()) * this.crop.height;
    const isWorthHolding = isSlowToReread && bytes <= Math.min(MOST_HELD_BY_CHOICE, this.maxBytes / 4);
    return !rewind || isWorthHolding ? bytes : 0;
  }

  /** Feeds all rows to a sink, and goes back to the first. */
  *lookThrough(sink: SampleSink): Routine<void> {
    const source = this.source;
    const rows = this.rowsOf();
    const { width, height } = rows.shape;
    if (source.rewind && this.bytesToHold === 0) {
      yield* rows.read(height, sink);
      source.rewind();
      return;
    }
    const held = new Uint8Array(this.bytesToHold);
    let filled = 0;
    const keep: SampleSink['feed'] = (bytes, at, end) => {
      held.set(bytes.subarray(at, end), filled);
      filled += end - at;
    };
    yield* rows.read(height, tapSink(sink, keep));
    const { shape, layout, bottomUp, offset, floatOrigin } = { ...source, ...rows };
    this.source = heldSource({ shape, layout, bottomUp, offset, floatOrigin }, (start, end) =>
      held.subarray(start, end),
    );
    this.crop = { left: 0, top: 0, width, height };
  }

  /** The rows of a region, counted from the crop's corner. Where they come from is settled at the first read. */
  rowsOf({ left, top, width, height }: Region = { ...this.crop, left: 0, top: 0 }): RowSource {
    const { shape, layout, bottomUp } = this.source;
    let rows: RowSource | undefined;
    const read: RowSource['read'] = (count, sink) => {
      const region = { left: this.crop.left + left, top: this.crop.top + top, width, height };
      rows ??= new CroppedRows(this.source, region, this.maxBytes);
      return rows.read(count, sink);
    };
    return { shape: { ...shape, width, height }, layout, bottomUp, read };
  }
}
