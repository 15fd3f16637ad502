import { arrayOfSize, kindOf, sizeOf } from '../arrays.js';
import { PnmError, type Report } from '../errors.js';
import { fault, overLimit } from '../faults.js';
import type { LendOutput } from '../options.js';
import type { Plan } from '../strips/plan.js';
import type { Samples } from '../types.js';

export function outputLength(plan: Plan, rows: number): number {
  return plan.shape.width * rows * plan.channels;
}

/** The part of `into` that some rows will fill. It must not overlap the `input`. */
export function claimInto(plan: Plan, rows: number, into: Samples, input?: ArrayBufferView): Samples {
  const length = outputLength(plan, rows);
  if (sizeOf(into) !== plan.size) {
    throw new TypeError(`into must be a ${arrayOfSize(plan.size).name} for this image and type; got ${kindOf(into)}`);
  }
  if (into.length < length) throw new RangeError(`into holds ${into.length} samples, but ${length} are needed`);
  const start = into.byteOffset - (input?.byteOffset ?? 0);
  if (input?.buffer === into.buffer && start < input.byteLength && start + length * plan.size > 0) {
    throw new RangeError('into overlaps the input');
  }
  return into.subarray(0, length);
}

export function checkLimit(plan: Plan, rows: number, maxBytes: number, report: Report, position: number): void {
  const bytes = outputLength(plan, rows) * plan.size;
  if (bytes > maxBytes) {
    const problem = `${plan.shape.width}x${rows} pixels need ${bytes} bytes`;
    report.fail('LIMIT_EXCEEDED', overLimit(problem, maxBytes, { action: 'read rows' }), position);
  }
}

/** For a smaller array, zeroing is not worth avoiding. */
const UNZEROED_FROM_SAMPLES = 0x10000;

/** Memory that has not been zeroed, which costs as much as decoding into it. Only Node has such. */
function unzeroedBuffer(byteLength: number): ArrayBuffer | undefined {
  // A page may define a `Buffer` of its own, which can be anything.
  const buffer = globalThis.Buffer?.allocUnsafeSlow?.(byteLength)?.buffer;
  return buffer?.byteLength === byteLength ? buffer : undefined;
}

/** A new output, or a lent one. Unless it `mustBeZeroed`, the caller writes every sample or throws. `offset` is for an error. */
export function allocate(plan: Plan, rows: number, mustBeZeroed: boolean, offset: number, lend?: LendOutput): Samples {
  const SampleArray = arrayOfSize(plan.size);
  const length = outputLength(plan, rows);
  // Where a file's bytes need no work, a source may be handed the array to fill, and must not see old memory in it.
  const isOnlyOurs = plan.stages.length > 0 || plan.layout.checked;
  const skipsZeroing = length >= UNZEROED_FROM_SAMPLES && !mustBeZeroed && isOnlyOurs;
  try {
    const lent = lend?.({ width: plan.shape.width, height: rows, channels: plan.channels, size: plan.size });
    if (lent) return mustBeZeroed ? lent.fill(0) : lent;
    const buffer = skipsZeroing ? unzeroedBuffer(length * plan.size) : undefined;
    return buffer ? new SampleArray(buffer) : new SampleArray(length);
  } catch {
    throw new PnmError('LIMIT_EXCEEDED', fault('The image is too large to allocate', { action: 'read rows' }), offset);
  }
}
