import { arrayOfSize } from '../arrays.js';
import { positionOf, QUOTED, remaining } from '../cursor.js';
import { readTrailer, type Wanted } from '../decode/trailer.js';
import { rasterBytes } from '../header/magic.js';
import type { Settings } from '../options.js';
import { reportTextMode } from '../raster/crlf.js';
import { allocate, checkLimit, claimInto, outputLength } from '../raster/output.js';
import { isBottomUp, planRaster, type Raster, type RasterParser, reportTruncated, toImage } from '../raster/raster.js';
import { RawParser } from '../raster/raw-parser.js';
import { startParser } from '../raster/start-parser.js';
import { type InputBuffer, PAUSE, PIECE_BYTES, type Routine } from '../streams/input-buffer.js';
import { needsPause } from '../streams/turns.js';
import type { Plan } from '../strips/plan.js';
import { arraySink } from '../strips/sample-sinks.js';
import type { ColumnSink, SampleSink } from '../strips/types.js';
import type { Image, Samples } from '../types.js';
import { type Engine, engineFor } from '../wasm/engine.js';
import { checkLineEnds } from './crlf-look-ahead.js';

/** Columns are read about so many bytes at a time. */
const BUFFER_BYTES = 0x4000;

/** Feeds only the columns that the sink takes, for as long as the file finds that quicker. The parser does the rest. */
function* feedColumns(input: InputBuffer, parser: RawParser, sink: ColumnSink): Routine<void> {
  const { start, length, rowBytes } = sink;
  let buffer: Uint8Array | undefined;
  while (parser.need() > 0 && input.file?.aimAt?.({ offset: positionOf(input) + start, length, rowBytes })) {
    const wanted = Math.min(parser.need() / rowBytes, Math.ceil(BUFFER_BYTES / length));
    buffer ??= new Uint8Array(wanted * length);
    const chunk = yield buffer.subarray(0, wanted * length);
    const rows = Math.floor((chunk?.length ?? 0) / length);
    if (rows === 0) return;
    parser.feedColumns(buffer.subarray(0, rows * length), rows * rowBytes);
    input.seek(positionOf(input) + rows * rowBytes);
  }
}

/** An output larger than this is allocated only once a sixteenth of its input has really come. */
const TRUSTED_BYTES = 0x1000000;

/** Reads the rows of one image, whose header has just been read. */
export class RowReader {
  /** How many rows have been read or skipped. */
  row = 0;
  /** In recover mode: the raster broke off, so the remaining rows are blank. */
  broken = false;
  #plan: Plan | undefined;

  constructor(
    readonly input: InputBuffer,
    readonly raster: Raster,
    private readonly settings: Settings,
  ) {}

  get rowsLeft(): number {
    return this.raster.header.height - this.row;
  }

  /** The next rows in the file's order, decoded as the settings say. There are fewer at the image's end. */
  readRows(count: number, into: Samples | undefined): Routine<Samples> {
    return this.#decode(Math.min(count, this.rowsLeft), into, false);
  }

  /** The whole image. No row may have been read yet. */
  *readImage(into: Samples | undefined): Routine<Image> {
    const data = yield* this.#decode(this.rowsLeft, into, isBottomUp(this.raster));
    return toImage(this.raster, this.#getPlan(), data, this.input);
  }

  /** Passes what is left of the image. */
  skipRest(): Routine<void> {
    return this.feedRows(this.rowsLeft);
  }

  /** Passes the rest of the image and what follows it. True if another image begins. */
  *leave(wanted: Wanted): Routine<boolean> {
    const { input, raster } = this;
    if (this.rowsLeft > 0) yield* this.skipRest();
    if (raster.requote && !input.exact) {
      yield* input.peek(QUOTED);
      raster.requote(input);
    }
    if (remaining(input) === 0 && input.ended) return false;
    return yield* readTrailer(input, raster, wanted, this.settings.maxHeaderBytes);
  }

  /** Must come before `outputBytes` are allocated for the next rows. It settles CR LF, and finds an input too short. */
  *prepare(outputBytes: number, rows: number = this.raster.header.height): Routine<void> {
    const { input, raster } = this;
    if (raster.endsInCr && !(yield* checkLineEnds(input, raster, this.settings.maxBytes, outputBytes))) {
      if (input.exact) reportTextMode(raster, 'a reader cannot look ahead to undo that', [{ action: 'look ahead' }]);
      else reportTextMode(raster);
    }
    // A reader meets faults in the order of the bytes. Other calls tell a short input first, where that costs nothing.
    if (outputBytes <= TRUSTED_BYTES && (input.exact || input.length === undefined)) return;
    const inputBytes = rasterBytes(raster.header, rows);
    if (input.length === undefined) yield* input.peek(Math.ceil(Math.min(inputBytes, outputBytes) / 16));
    const end = input.length ?? (input.ended ? positionOf(input) + remaining(input) : Infinity);
    if (end - positionOf(input) < inputBytes && raster.report.mode !== 'recover') reportTruncated(raster, end);
  }

  /** Feeds the samples of the next rows to a sink. With none they are skipped. */
  *feedRows(count: number, sink?: SampleSink, engine: Engine = engineFor(undefined, this.input.bytes)): Routine<void> {
    const { input, raster } = this;
    if (this.broken) {
      if (needsPause(rasterBytes(raster.header, count))) yield PAUSE;
      sink?.fillRest();
    } else if (count > 0) {
      if (raster.endsInCr) yield* this.prepare(0, count);
      const parser = startParser(engine, raster, this.row, count, sink);
      const end = positionOf(input) + parser.need();
      const canJump = parser instanceof RawParser && input.length !== undefined && end <= input.length;
      if (canJump && sink?.columnSink) yield* feedColumns(input, parser, sink.columnSink);
      if (canJump && !sink) input.seek(end);
      else yield* this.#feed(parser);
      this.broken = parser.broken;
    }
    this.row += count;
  }

  /** Goes back to the first row. The input must be able to seek. */
  rewind(): void {
    this.input.seek(this.raster.start);
    this.row = 0;
    this.broken = false;
  }

  #getPlan(): Plan {
    this.#plan ??= planRaster(this.raster, this.settings);
    return this.#plan;
  }

  *#decode(rows: number, into: Samples | undefined, bottomUp: boolean): Routine<Samples> {
    const { input } = this;
    const { report } = this.raster;
    const { maxBytes, mode, lendOutput } = this.settings;
    const plan = this.#getPlan();
    if (!into) checkLimit(plan, rows, maxBytes, report, positionOf(input));
    const claimed = into && claimInto(plan, rows, into, remaining(input) > 0 ? input.bytes : undefined);
    if (rows === 0) return claimed ?? new (arrayOfSize(plan.size))(0);
    yield* this.prepare(into ? 0 : outputLength(plan, rows) * plan.size, rows);
    const data = claimed ?? allocate(plan, rows, mode === 'recover', report.locate(positionOf(input)), lendOutput);
    const engine = engineFor(data, input.bytes);
    yield* this.feedRows(rows, arraySink(engine, plan, rows, { data, bottomUp, isZeroed: !into }), engine);
    return data;
  }

  /** Feeds a parser until its rows are whole, never asking the source for more than they are sure to need. */
  *#feed(parser: RasterParser): Routine<void> {
    const { input } = this;
    const samplesAByte = this.raster.header.magic === 'P4' ? 8 : 1;
    input.isMidway = true;
    while (parser.need() > 0) {
      const hasInput = remaining(input) > 0 || (yield* input.fill(parser.place?.() ?? parser.need()));
      if (!hasInput) parser.end(input);
      else {
        if (needsPause(Math.min(remaining(input), parser.need()) * samplesAByte)) yield PAUSE;
        parser.feed(input, Math.min(input.bytes.length, input.at + PIECE_BYTES / samplesAByte));
      }
    }
    input.isMidway = false;
  }
}
