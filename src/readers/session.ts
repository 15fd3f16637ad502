import { arrayOfSize } from '../arrays.js';
import { positionOf, remaining } from '../cursor.js';
import { startScanner, toFrame } from '../decode/open.js';
import { nextImageFollows } from '../decode/trailer.js';
import { isFloat } from '../header/format.js';
import { utf16HighByte } from '../header/signatures.js';
import { checkSamples, type Settings, wholeNumber } from '../options.js';
import { checkLimit, claimInto, outputLength } from '../raster/output.js';
import { type Frame, planFrame, toImage } from '../raster/raster.js';
import { startRaster } from '../raster/start.js';
import type { Inbox, Steps } from '../streams/inbox.js';
import { arrayIntake } from '../strips/intake.js';
import type { Plan } from '../strips/plan.js';
import type { Intake } from '../strips/types.js';
import type { Header, Image, Samples, Warning } from '../types.js';
import { type Engine, engineFor } from '../wasm/engine.js';
import { checkLineEnds } from './line-ends.js';
import { allocateOnEvidence, lookAhead, pump, scanHeader } from './steps.js';

/**
 * Where a reader stands among the images and rows of its input. Where the inbox need not be exact it can look ahead,
 * and then it makes the repairs that `decode` makes.
 */
export class Session {
  frame: Frame | undefined;
  /** In recover mode: the raster broke off, so the remaining rows are blank. */
  broken = false;
  readonly #settings: Settings;
  /** The input holds no further image. */
  #finished = false;
  #plan: Plan | undefined;
  #row = 0;

  constructor(
    readonly inbox: Inbox,
    settings: Settings,
  ) {
    this.#settings = settings;
  }

  get warnings(): Warning[] {
    return this.frame?.report.warnings ?? [];
  }

  *readHeader(): Steps<Header | null> {
    const { inbox, frame } = this;
    if (frame && !this.#finished) yield* this.leaveImage();
    if (this.#finished) return null;
    if (!frame && !inbox.exact) {
      yield* inbox.peek(2);
      const high = utf16HighByte(inbox.bytes[0], inbox.bytes[1]);
      if (high !== undefined) inbox.readAsUtf16(high);
    }

    const scanner = startScanner(inbox, this.#settings);
    if (!(yield* scanHeader(inbox, scanner))) {
      if (!scanner.blank || !inbox.exact) scanner.truncated(inbox);
      this.#finished = true;
      return null;
    }
    this.frame = toFrame(scanner, inbox);
    this.#plan = undefined;
    this.#row = 0;
    this.broken = false;
    if (scanner.header.magic === 'P7' && inbox.exact) yield* this.#checkLineEnds(this.frame);
    // A copy, so that nothing the caller does to it can misguide the raster.
    return { ...scanner.header };
  }

  /** Passes what is left of the current image. */
  *skipRows(): Steps<void> {
    const frame = this.frame as Frame;
    yield* this.#takeRows(frame, frame.header.height - this.#row, engineFor(undefined, this.inbox.bytes));
  }

  /** Passes the current image and the whitespace after it. True if another image follows. */
  *leaveImage(): Steps<boolean> {
    yield* this.skipRows();
    yield* lookAhead(this.inbox);
    this.#finished = !nextImageFollows(this.inbox, (this.frame as Frame).report);
    return !this.#finished;
  }

  *readRows(count: number, into: Samples | undefined): Steps<Samples> {
    const { frame } = this;
    wholeNumber('count', count, 0);
    if (!frame) throw new TypeError('There is no image to take rows from; call readHeader first');
    return yield* this.#decodeRows(
      frame,
      Math.min(count, frame.header.height - this.#row),
      this.#chooseInto(into),
      false,
    );
  }

  *readImage(given?: Samples): Steps<Image | null> {
    const into = this.#chooseInto(given);
    if ((!this.frame || this.#row) && !(yield* this.readHeader())) return null;
    const frame = this.frame as Frame;
    const data = yield* this.#decodeRows(frame, frame.header.height, into, isFloat(frame.header.magic));
    return toImage(frame, this.#plan as Plan, data, this.inbox);
  }

  #chooseInto(given: Samples | undefined): Samples | undefined {
    return given === undefined ? this.#settings.into : checkSamples('into', given);
  }

  *#decodeRows(frame: Frame, rows: number, into: Samples | undefined, bottomUp: boolean): Steps<Samples> {
    this.#plan ??= planFrame(frame, this.#settings);
    const [inbox, plan] = [this.inbox, this.#plan];
    if (!into) checkLimit(plan, rows, this.#settings.maxBytes, frame.report, positionOf(inbox));
    const claimed = into && claimInto(plan, rows, into, remaining(inbox) ? inbox.bytes : undefined);
    if (!rows) return claimed ?? new (arrayOfSize(plan.size))(0);
    yield* this.#checkLineEnds(frame, into ? 0 : outputLength(plan, rows) * plan.size);
    const data = claimed ?? (yield* allocateOnEvidence(inbox, frame, plan, rows));
    const engine = engineFor(data, inbox.bytes);
    yield* this.#takeRows(frame, rows, engine, arrayIntake(engine, plan, rows, { data, bottomUp, isZeroed: !into }));
    return data;
  }

  *#takeRows(frame: Frame, count: number, engine: Engine, intake?: Intake): Steps<void> {
    const [inbox, first] = [this.inbox, this.#row];
    if (this.broken) intake?.fillRest();
    else if (count) {
      yield* this.#checkLineEnds(frame);
      const raster = startRaster(engine, frame, first, count, intake);
      yield* pump(inbox, raster);
      this.broken = raster.broken;
    }
    this.#row += count;
  }

  #checkLineEnds(frame: Frame, outputBytes: number = 0): Steps<void> {
    return checkLineEnds(this.inbox, frame, this.#settings.maxBytes, outputBytes);
  }
}
