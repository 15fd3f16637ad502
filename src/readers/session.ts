import { arrayOfSize } from '../arrays.js';
import { followsCrLf, TEXT_MODE } from '../decode/line-ends.js';
import { startScanner, toFrame } from '../decode/open.js';
import { nextImageFollows } from '../decode/trailer.js';
import { isFloat, rasterBytes } from '../header/format.js';
import { checkSamples, type Settings, wholeNumber } from '../options.js';
import { fillBlank } from '../raster/output.js';
import type { Plan } from '../raster/plan.js';
import { type Frame, planFrame, toImage } from '../raster/raster.js';
import { type Output, startRows } from '../raster/rows.js';
import type { Header, Image, Samples, Warning } from '../types.js';
import type { Inbox, Steps } from './inbox.js';
import { allocateOnEvidence, checkOutput, lookAhead, pump, scanHeader } from './steps.js';

/** Where a reader stands among the images and rows of its input. Both readers drive one of these. */
export class Session {
  /** The input holds no further image. */
  finished = false;
  private frame: Frame | undefined;
  private plan: Plan | undefined;
  private row = 0;
  /** In recover mode: the raster broke off, so the remaining rows are blank. */
  private broken = false;

  constructor(
    readonly inbox: Inbox,
    private readonly settings: Settings,
  ) {}

  get warnings(): Warning[] {
    return this.frame?.report.warnings ?? [];
  }

  *readHeader(): Steps<Header | null> {
    const { inbox, frame } = this;
    if (frame && !this.finished) {
      yield* this.takeRows(frame, frame.header.height - this.row);
      yield* lookAhead(inbox);
      this.finished = !nextImageFollows(inbox, frame.report);
    }
    if (this.finished) return null;

    const scanner = startScanner(inbox, this.settings);
    if (!(yield* scanHeader(inbox, scanner))) {
      if (!scanner.blank) scanner.truncated(inbox);
      this.finished = true;
      return null;
    }
    this.frame = toFrame(scanner, inbox);
    this.plan = undefined;
    this.row = 0;
    this.broken = false;
    if (scanner.header.magic === 'P7') this.warnOfCrLf(this.frame);
    // A copy, so that nothing the caller does to it can misguide the raster.
    return { ...scanner.header };
  }

  *readRows(count: number, into: Samples | undefined): Steps<Samples> {
    const { frame } = this;
    wholeNumber('count', count, 0);
    if (!frame) throw new TypeError('There is no image to take rows from; call readHeader first');
    return yield* this.decodeRows(frame, Math.min(count, frame.header.height - this.row), into, false);
  }

  *readImage(into: Samples | undefined = this.settings.into): Steps<Image | null> {
    if (into !== undefined) checkSamples('into', into);
    if ((!this.frame || this.row) && !(yield* this.readHeader())) return null;
    const frame = this.frame as Frame;
    const data = yield* this.decodeRows(frame, frame.header.height, into, isFloat(frame.header.magic));
    return toImage(frame, this.plan as Plan, data, this.inbox);
  }

  private *decodeRows(frame: Frame, rows: number, given: Samples | undefined, bottomUp: boolean): Steps<Samples> {
    const into = given === undefined ? this.settings.into : checkSamples('into', given);
    this.plan ??= planFrame(frame, this.settings);
    const { inbox, plan } = this;
    const claimed = checkOutput(inbox, frame, plan, rows, { ...this.settings, into });
    if (!rows) return claimed ?? new (arrayOfSize(plan.size))(0);
    const data = claimed ?? (yield* allocateOnEvidence(inbox, frame, plan, rows));
    yield* this.takeRows(frame, rows, { plan, data, bottomUp, isZeroed: !into });
    return data;
  }

  private *takeRows(frame: Frame, count: number, output?: Output): Steps<void> {
    const { inbox, row: first } = this;
    const { header } = frame;
    if (this.broken) {
      if (output) fillBlank(output.plan, output.data, 0, header.width * header.channels * count);
    } else if (count) {
      if (!first && frame.endsInCr && (yield* inbox.fill(rasterBytes(header, count)))) this.warnOfCrLf(frame);
      const raster = startRows(frame, { first, count, output }, inbox.bytes);
      yield* pump(inbox, raster);
      this.broken = raster.broken;
    }
    this.row += count;
  }

  private warnOfCrLf(frame: Frame): void {
    if (!frame.endsInCr || !followsCrLf(frame, this.inbox)) return;
    const message = `${TEXT_MODE}, so samples may be wrong. A reader cannot look ahead to repair that; decode and decodeFrom can`;
    frame.report.warn('CRLF', message, frame.start - 1);
  }
}
