import { arrayOfSize } from '../arrays.js';
import { positionOf, remaining } from '../cursor.js';
import { startScanner, toFrame } from '../decode/open.js';
import { nextImageFollows } from '../decode/trailer.js';
import { isPlain } from '../header/format.js';
import { utf16HighByte } from '../header/signatures.js';
import { checkSamples, type Settings, wholeNumber } from '../options.js';
import { allocate, checkLimit, claimInto, outputLength } from '../raster/output.js';
import { type Frame, isBottomUp, planFrame, toImage } from '../raster/raster.js';
import { startRaster } from '../raster/start.js';
import type { Inbox, Steps } from '../streams/inbox.js';
import { arrayIntake } from '../strips/intake.js';
import type { Plan } from '../strips/plan.js';
import type { Intake } from '../strips/types.js';
import type { Header, Image, Samples, Warning } from '../types.js';
import { type Engine, engineFor } from '../wasm/engine.js';
import { checkLineEnds } from './line-ends.js';
import { awaitEvidence, lookAhead, pump, scanHeader } from './steps.js';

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
    inbox.onFrame?.(this.frame);
    this.#plan = undefined;
    this.#row = 0;
    this.broken = false;
    if (scanner.header.magic === 'P7' && inbox.exact) yield* this.prepare(0);
    // A copy, so that nothing the caller does to it can misguide the raster.
    return { ...scanner.header };
  }

  /** Passes what is left of the current image. */
  skipRows(): Steps<void> {
    return this.feedRows((this.frame as Frame).header.height - this.#row);
  }

  /** Passes the current image and the whitespace after it. True if another image follows. */
  *leaveImage(): Steps<boolean> {
    yield* this.skipRows();
    yield* lookAhead(this.inbox);
    this.#finished = !nextImageFollows(this.inbox, this.frame as Frame, this.inbox.length);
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
    const data = yield* this.#decodeRows(frame, frame.header.height, into, isBottomUp(frame, this.#settings));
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
    yield* this.prepare(into ? 0 : outputLength(plan, rows) * plan.size, rows);
    const data =
      claimed ?? allocate(plan, rows, this.#settings.mode === 'recover', frame.report.locate(positionOf(inbox)));
    const engine = engineFor(data, inbox.bytes);
    yield* this.feedRows(rows, arrayIntake(engine, plan, rows, { data, bottomUp, isZeroed: !into }), engine);
    return data;
  }

  /** Comes before `outputBytes` are allocated for the next rows: by default, all. */
  *prepare(outputBytes: number, rows?: number): Steps<void> {
    const frame = this.frame as Frame;
    yield* checkLineEnds(this.inbox, frame, this.#settings.maxBytes, outputBytes);
    yield* awaitEvidence(this.inbox, frame, rows ?? frame.header.height, outputBytes);
  }

  /** Feeds the next rows to an intake. With none they are skipped. */
  *feedRows(count: number, intake?: Intake, engine: Engine = engineFor(undefined, this.inbox.bytes)): Steps<void> {
    const [inbox, frame] = [this.inbox, this.frame as Frame];
    if (this.broken) intake?.fillRest();
    else if (count) {
      if (frame.endsInCr) yield* this.prepare(0, count);
      const raster = startRaster(engine, frame, this.#row, count, intake);
      const end = positionOf(inbox) + raster.need();
      const canJump = !intake && !isPlain(frame.header) && !frame.isExpanded && end <= (inbox.length ?? 0);
      if (canJump) inbox.seek(end);
      else yield* pump(inbox, raster);
      this.broken = raster.broken;
    }
    this.#row += count;
  }

  /** Goes back to the image's first row, where the input's length is known. */
  rewind(): void {
    this.inbox.seek((this.frame as Frame).start);
    this.#row = 0;
    this.broken = false;
  }
}
