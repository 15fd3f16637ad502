import type { Routine } from '../streams/input-buffer.js';
import type { FloatOrigin } from '../strips/floats.js';
import type { Layout } from '../strips/plan.js';
import type { SampleSink } from '../strips/types.js';
import type { Shape } from '../types.js';
import type { Engine } from '../wasm/engine.js';

/** An image that gives its rows a few at a time. Cropping and resizing each take one of these, and are one. */
export interface RowSource {
  shape: Shape;
  layout: Layout;
  /** The first row that it gives is the image's last. */
  bottomUp: boolean;
  /** Set if the rows that it feeds lie in an engine's memory. A sink on that engine need not copy them in. */
  readonly engine?: Engine;
  /** Feeds the next rows to the sink. */
  read(count: number, sink: SampleSink): Routine<void>;
  /** Gives back the memory that it works in. No row may be read after that. */
  close?(): void;
}

/** Where rows begin: a file's raster, or an image in memory. */
export interface ImageSource extends RowSource {
  /** With no sink, the rows are skipped. */
  read(count: number, sink?: SampleSink): Routine<void>;
  /** Goes back to the first row. A stream cannot. */
  rewind?(): void;
  /** Reading the rows again would mean inflating them again. */
  isSlowToReread?: boolean;
  /** No read is ever left under way, so one may go straight into a work area. */
  isBlocking?: boolean;
  /** Must be called before any row is read, and before so many bytes are allocated. */
  prepare?(bytes: number): Routine<void>;
  /** Called once the last row that is needed has been read, and before it is given out. */
  finish?(): Routine<unknown>;
  floatOrigin: FloatOrigin;
  /** Where an error says that the samples are. */
  offset: number;
  /** The bytes that are being read, which an output must not overlap. */
  input?: ArrayBufferView;
}
