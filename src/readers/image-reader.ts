import { arrayOfSize } from '../arrays.js';
import { positionOf, remaining } from '../cursor.js';
import { startScanner, toRaster } from '../decode/read-header.js';
import { nextImageFollows } from '../decode/trailer.js';
import { isPlain } from '../header/magic.js';
import { utf16HighByte } from '../header/signatures.js';
import { checkSamples, type Settings, wholeNumber } from '../options.js';
import { allocate, checkLimit, claimInto, outputLength } from '../raster/output.js';
import { isBottomUp, planRaster, type Raster, toImage } from '../raster/raster.js';
import { startParser } from '../raster/start-parser.js';
import type { InputBuffer, Steps } from '../streams/input-buffer.js';
import type { Plan } from '../strips/plan.js';
import { arraySink } from '../strips/sample-sinks.js';
import type { SampleSink } from '../strips/types.js';
import type { Header, Image, Samples, Warning } from '../types.js';
import { type Engine, engineFor } from '../wasm/engine.js';
import { checkLineEnds } from './crlf-look-ahead.js';
import { awaitEvidence, lookAhead, pump, scanHeader } from './steps.js';

/**
 * Where a reader stands among the images and rows of its input. Where the input need not be exact it can look ahead,
 * and then it makes the repairs that `decode` makes.
 */
export class ImageReader {
  raster: Raster | undefined;
  /** In recover mode: the raster broke off, so the remaining rows are blank. */
  broken = false;
  readonly #settings: Settings;
  /** The input holds no further image. */
  #finished = false;
  #plan: Plan | undefined;
  #row = 0;

  constructor(
    readonly input: InputBuffer,
    settings: Settings,
  ) {
    this.#settings = settings;
  }

  get warnings(): Warning[] {
    return this.raster?.report.warnings ?? [];
  }

  *readHeader(): Steps<Header | null> {
    const { input, raster } = this;
    if (raster && !this.#finished) yield* this.leaveImage();
    if (this.#finished) return null;
    if (!raster && !input.exact) {
      yield* input.peek(2);
      const high = utf16HighByte(input.bytes[0], input.bytes[1]);
      if (high !== undefined) input.readAsUtf16(high);
    }

    const scanner = startScanner(input, this.#settings);
    if (!(yield* scanHeader(input, scanner))) {
      if (!scanner.blank || !input.exact) scanner.truncated(input);
      this.#finished = true;
      return null;
    }
    this.raster = toRaster(scanner, input);
    input.onRaster?.(this.raster);
    this.#plan = undefined;
    this.#row = 0;
    this.broken = false;
    if (scanner.header.magic === 'P7' && input.exact) yield* this.prepare(0);
    // A copy, so that nothing the caller does to it can misguide the raster.
    return { ...scanner.header };
  }

  /** Passes what is left of the current image. */
  skipRows(): Steps<void> {
    return this.feedRows((this.raster as Raster).header.height - this.#row);
  }

  /** Passes the current image and the whitespace after it. True if another image follows. */
  *leaveImage(): Steps<boolean> {
    yield* this.skipRows();
    yield* lookAhead(this.input);
    this.#finished = !nextImageFollows(this.input, this.raster as Raster, this.input.length);
    return !this.#finished;
  }

  *readRows(count: number, into: Samples | undefined): Steps<Samples> {
    const { raster } = this;
    wholeNumber('count', count, 0);
    if (!raster) throw new TypeError('There is no image to take rows from; call readHeader first');
    return yield* this.#decodeRows(
      raster,
      Math.min(count, raster.header.height - this.#row),
      this.#chooseInto(into),
      false,
    );
  }

  *readImage(given?: Samples): Steps<Image | null> {
    const into = this.#chooseInto(given);
    if ((!this.raster || this.#row) && !(yield* this.readHeader())) return null;
    const raster = this.raster as Raster;
    const data = yield* this.#decodeRows(raster, raster.header.height, into, isBottomUp(raster, this.#settings));
    return toImage(raster, this.#plan as Plan, data, this.input);
  }

  #chooseInto(given: Samples | undefined): Samples | undefined {
    return given === undefined ? this.#settings.into : checkSamples('into', given);
  }

  *#decodeRows(raster: Raster, rows: number, into: Samples | undefined, bottomUp: boolean): Steps<Samples> {
    this.#plan ??= planRaster(raster, this.#settings);
    const [input, plan] = [this.input, this.#plan];
    if (!into) checkLimit(plan, rows, this.#settings.maxBytes, raster.report, positionOf(input));
    const claimed = into && claimInto(plan, rows, into, remaining(input) ? input.bytes : undefined);
    if (!rows) return claimed ?? new (arrayOfSize(plan.size))(0);
    yield* this.prepare(into ? 0 : outputLength(plan, rows) * plan.size, rows);
    const data =
      claimed ?? allocate(plan, rows, this.#settings.mode === 'recover', raster.report.locate(positionOf(input)));
    const engine = engineFor(data, input.bytes);
    yield* this.feedRows(rows, arraySink(engine, plan, rows, { data, bottomUp, isZeroed: !into }), engine);
    return data;
  }

  /** Comes before `outputBytes` are allocated for the next rows: by default, all. */
  *prepare(outputBytes: number, rows?: number): Steps<void> {
    const raster = this.raster as Raster;
    yield* checkLineEnds(this.input, raster, this.#settings.maxBytes, outputBytes);
    yield* awaitEvidence(this.input, raster, rows ?? raster.header.height, outputBytes);
  }

  /** Feeds the next rows to a sink. With none they are skipped. */
  *feedRows(count: number, sink?: SampleSink, engine: Engine = engineFor(undefined, this.input.bytes)): Steps<void> {
    const [input, raster] = [this.input, this.raster as Raster];
    if (this.broken) sink?.fillRest();
    else if (count) {
      if (raster.endsInCr) yield* this.prepare(0, count);
      const parser = startParser(engine, raster, this.#row, count, sink);
      const end = positionOf(input) + parser.need();
      const canJump = !sink && !isPlain(raster.header) && !raster.isExpanded && end <= (input.length ?? 0);
      if (canJump) input.seek(end);
      else yield* pump(input, parser);
      this.broken = parser.broken;
    }
    this.#row += count;
  }

  /** Goes back to the image's first row, where the input's length is known. */
  rewind(): void {
    this.input.seek((this.raster as Raster).start);
    this.#row = 0;
    this.broken = false;
  }
}
