import { bytesOf } from '../arrays.js';
import type { Samples } from '../types.js';
import { type Engine, FIRST_SCRATCH, INPUT, SECOND_SCRATCH, SLACK, WINDOW_BYTES } from './engine.js';
import { fillBlank } from './output.js';
import { PIXEL_PIECE, type Plan } from './plan.js';

/** Hears of a sample above maxval: its index among these rows, and its value. */
export type OnExcess = (index: number, value: number) => void;

/** Bottom-up rows at least this long are placed one by one; shorter ones are reversed a strip at a time. */
const LONG_ROW = 2048;

/** The one raster loop: takes binary samples in pieces of any size, and runs a plan's stages on a strip at a time. */
export class StripLoop {
  /** Input samples converted so far. */
  done = 0;
  readonly total: number;
  readonly output: Uint8Array;
  private readonly rowSamples: number;
  /** Strips are whole rows or part of one, because rows are padded or out of order. */
  private readonly byRows: boolean;
  /** The start of a pixel or sample whose other bytes have not come yet. */
  private carry: Uint8Array | undefined;
  private held = 0;
  /** The address of the output, and of the bytes being fed, where the kernels can reach them; else 0. */
  private readonly outputAt: number;
  private inputAt = 0;

  constructor(
    private readonly engine: Engine,
    private readonly plan: Plan,
    private readonly data: Samples,
    rows: number,
    private readonly bottomUp: boolean,
    private readonly onExcess?: OnExcess,
  ) {
    this.rowSamples = plan.shape.width * plan.shape.channels;
    this.total = this.rowSamples * rows;
    this.output = bytesOf(data);
    // Overrunning a bottom-up strip would spoil the one before it.
    this.outputAt = !bottomUp && data.buffer === engine.buffer ? data.byteOffset : 0;
    this.byRows = bottomUp || (!!plan.layout.bits && this.rowSamples % 8 > 0);
  }

  /** The input goes to the output as it is. */
  get copies(): boolean {
    return !this.plan.stages.length && this.plan.group === 1 && !this.bottomUp;
  }

  /** Consumes `bytes` from `at` to `end`, which must not go past these rows. */
  feed(bytes: Uint8Array, at: number, end: number): void {
    this.inputAt = bytes.buffer === this.engine.buffer ? bytes.byteOffset : 0;
    while (at < end) {
      const unit = this.unitBytes();
      if (!this.held && end - at >= unit) {
        at += this.strip(bytes, at, end);
        continue;
      }
      // Room for the largest unit: the last piece of a deep pixel is smaller than the others.
      this.carry ??= new Uint8Array(Math.min(this.plan.group, PIXEL_PIECE) * 4);
      while (at < end && this.held < unit) this.carry[this.held++] = bytes[at++];
      if (this.held === unit) this.flush();
    }
  }

  /** Ends the rows early: what is missing counts as zero. An array that `isZeroed` need not be touched for that. */
  fillRest(isZeroed: boolean): void {
    const { plan, data, total, rowSamples, held } = this;
    if (held) {
      this.carry?.fill(0, held - (held % plan.layout.size));
      this.flush();
    }
    if (isZeroed && !plan.blank) return;
    const { done } = this;
    if (!this.bottomUp) fillBlank(plan, data, done, total);
    else if (done < total) {
      const column = done % rowSamples;
      const rowEnd = total - (done - column);
      fillBlank(plan, data, 0, rowEnd - rowSamples);
      fillBlank(plan, data, rowEnd - rowSamples + column, rowEnd);
    }
    this.done = total;
  }

  /** The least input that can be converted next. */
  private unitBytes(): number {
    const { group, layout } = this.plan;
    return (group > PIXEL_PIECE ? Math.min(group - (this.done % group), PIXEL_PIECE) : group) * layout.size;
  }

  private flush(): void {
    this.held = 0;
    this.strip(this.carry as Uint8Array, 0, this.unitBytes());
  }

  /** Converts as much as one strip holds, and returns the bytes taken. */
  private strip(bytes: Uint8Array, at: number, end: number): number {
    const { plan, done, total, rowSamples } = this;
    const { bits, size } = plan.layout;
    const { group } = plan;
    // In a workspace the last pixels get a strip of their own, so that only they are copied: see `convert`.
    const lead = this.outputAt && (Math.floor((total - done) / group / SLACK) - 8) * group * SLACK;
    const room = Math.min(lead > 0 ? lead : total - done, this.copies ? total : plan.stripSamples);
    let samples = Math.min(room, bits ? (end - at) * 8 : Math.floor((end - at) / size));
    samples = group > PIXEL_PIECE ? this.unitBytes() / size : samples - (samples % group);
    let rows = 1;
    let position = done;
    if (this.byRows) {
      const column = done % rowSamples;
      const rowBytes = bits ? Math.ceil(rowSamples / 8) : rowSamples * size;
      if (!column && (bits || rowBytes < LONG_ROW)) {
        rows = Math.max(1, Math.floor(Math.min(room / rowSamples, (end - at) / rowBytes)));
      }
      samples = rows > 1 ? rows * rowSamples : Math.min(samples, rowSamples - column);
      if (this.bottomUp) position = total - (done - column) - rows * rowSamples + column;
    }
    const length = bits ? Math.ceil(samples / rows / 8) * rows : samples * size;
    this.convert(bytes, at, length, samples, rows, position);
    this.done += samples;
    return length;
  }

  /** `position` is where the strip belongs in the image, counted in input samples. */
  private convert(
    bytes: Uint8Array,
    at: number,
    length: number,
    samples: number,
    rows: number,
    position: number,
  ): void {
    const { engine, plan, output, inputAt, outputAt } = this;
    const { kernels, bytes: memory } = engine;
    const { stages, size, group, recolors } = plan;
    const reverses = this.bottomUp && rows > 1;
    const splits = plan.planar && plan.channels > 1;
    const target = (recolors ? Math.floor(position / group) * plan.channels : position) * size;
    const outputBytes = (recolors ? Math.ceil(samples / group) * plan.channels : samples) * size;
    if (!stages.length && !reverses && !splits) {
      output.set(bytes.subarray(at, at + length), target);
      return;
    }

    // Kernels overrun, so they work in place only where the view goes on for SLACK bytes more.
    let from = inputAt + at;
    if (!inputAt || bytes === this.carry || (inputAt >= WINDOW_BYTES && at + length + SLACK > bytes.length)) {
      from = INPUT;
      memory.set(bytes.subarray(at, at + length), from);
    }
    if (reverses) {
      kernels.reverseRows(from, SECOND_SCRATCH, length / rows, rows);
      from = SECOND_SCRATCH;
    }
    // Later pieces of a very deep pixel hold no colour, and are only checked.
    const discards = recolors && position % group > 0;
    const inPlace = outputAt && !splits && !discards && target + outputBytes + SLACK <= output.length;

    for (let index = 0; index < stages.length; index++) {
      const to = inPlace && index === stages.length - 1 ? outputAt + target : otherScratch(from);
      const first = stages[index](kernels, from, to, samples, rows) as number;
      if (first < samples) this.reportExcess(memory.subarray(from, from + length), first);
      from = to;
    }
    if (discards || inPlace) return;
    if (splits) this.splitPlanes(from, samples, position);
    else output.set(memory.subarray(from, from + outputBytes), target);
  }

  private splitPlanes(from: number, samples: number, position: number): void {
    const { engine, plan, output } = this;
    const { size, group, channels, recolors } = plan;
    const pixels = Math.ceil(samples / group);
    const planes = recolors ? channels : samples / pixels;
    const planeBytes = output.length / channels;
    const to = otherScratch(from);
    const plane = engine.bytes.subarray(to, to + pixels * size);
    const target = (position % group) * planeBytes + Math.floor(position / group) * size;
    for (let channel = 0; channel < planes; channel++) {
      engine.kernels.selectChannels(from + channel * size, to, pixels, planes * size, size, 1, 0, 0);
      output.set(plane, target + channel * planeBytes);
    }
  }

  private reportExcess(strip: Uint8Array, index: number): void {
    const { size, bigEndian } = this.plan.layout;
    const high = index * 2 + (bigEndian ? 0 : 1);
    this.onExcess?.(this.done + index, size > 1 ? strip[high] * 256 + strip[high ^ 1] : strip[index]);
  }
}

function otherScratch(from: number): number {
  return from === FIRST_SCRATCH ? SECOND_SCRATCH : FIRST_SCRATCH;
}
