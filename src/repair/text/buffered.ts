// TEXT_IN_RASTER as `2>&1` leaves it. Standard output is written a full buffer at a time, and standard error at once. So
// messages stand wherever a buffer has ended, even inside a number, and the buffers' size says which bytes are theirs.

import { joined } from '../../arrays.js';
import { CR, isBlank, isDigit, LF } from '../../cursor.js';
import { textToBytes, unitsToText } from '../../text.js';
import type { MemoryBudget } from '../budget.js';
import { type Reading, withFix } from '../reading.js';
import { textInRaster } from './messages.js';

/** The buffers of C libraries are 4,096 bytes, or another multiple of this. */
const BLOCK_BYTES = 1024;
/** What a message may begin with that looks like samples. */
const LEAD = /^\n?(\d{1,6} ?)?[-naifN]*$/;
/** Beside digits and blanks, samples have a minus sign and the letters of `nan` and `inf`. A buffer may end among those. */
const SAMPLE_LETTERS = /* @__PURE__ */ textToBytes('-naifN');
/** The end of a message that looks like samples is no longer than this. */
const LONGEST_TAIL = 100;
/** The last buffer's size does not show where its message ends, so each of these endings is tried. */
const TAILS = [/^[a-z]* *\d+ *\n/, /^[a-z]* *\d+ /, /^[a-z]* *\n/, /^ *\d*$/, /^ /, /^/, /^ *\d/];

/** Messages that follow one another: from the first byte that cannot be a sample's to just past the last. */
interface Burst {
  start: number;
  end: number;
}

function burstsIn(body: Uint8Array): Burst[] {
  const bursts: Burst[] = [];
  for (let at = 0; at < body.length; at++) {
    const byte = body[at];
    if (isDigit(byte) || (isBlank(byte) && (byte !== CR || body[at + 1] === LF)) || SAMPLE_LETTERS.includes(byte))
      continue;
    const last = bursts.at(-1);
    if (last && at - last.end < BLOCK_BYTES) last.end = at + 1;
    else bursts.push({ start: at, end: at + 1 });
  }
  return bursts;
}

const shapeOf = (text: string): string => text.replace(/\d+/g, '0');

/** The full buffers between runs of messages, and how the last message ended. Undefined if their sizes do not fit. */
function fullBuffers({ head, body }: Reading, bursts: Burst[]): { buffers: Uint8Array[]; tail?: string } | undefined {
  const textOf = (start: number, length: number): string => unitsToText(body.subarray(start, start + length));
  const [first, ...later] = bursts;
  const firstEnd = first.start - ((head.length + first.start) % BLOCK_BYTES);
  if (firstEnd < 0) return undefined;
  const lead = textOf(firstEnd, first.start - firstEnd);
  if (!LEAD.test(lead)) return undefined;
  const buffers = [body.subarray(0, firstEnd)];
  let tail: string | undefined;
  for (const [index, { start }] of later.entries()) {
    const { end } = bursts[index];
    const surplus = (start - end) % BLOCK_BYTES;
    // A number at a message's start may have any length, so then the message must end with its line.
    const tailLength = /\d/.test(lead) ? textOf(end, surplus).indexOf('\n') + 1 : surplus - lead.length;
    const leadLength = surplus - tailLength;
    if (tailLength < 0 || tailLength > LONGEST_TAIL) return undefined;
    if (shapeOf(textOf(start - leadLength, leadLength)) !== shapeOf(lead)) return undefined;
    tail = textOf(end, tailLength);
    buffers.push(body.subarray(end + tailLength, start - leadLength));
  }
  return { buffers, tail };
}

/** The readings without such messages, the likeliest first. They differ in where the last message ends. */
export function* withoutBufferedMessages(reading: Reading, budget: MemoryBudget): Generator<Reading> {
  const { body, bodyStart } = reading;
  const bursts = burstsIn(body);
  const full = bursts.length > 0 ? fullBuffers(reading, bursts) : undefined;
  if (!full) return;
  const { end } = bursts[bursts.length - 1];
  const after = unitsToText(body.subarray(end, end + LONGEST_TAIL));
  const usual =
    full.tail === undefined || /\d$/.test(full.tail) ? [] : [new RegExp(`^${full.tail.replace(/\d+/g, '\\d+')}`)];
  const tails = new Set([...usual, ...TAILS].flatMap((pattern) => pattern.exec(after) ?? []));
  const finding = textInRaster(body, body[bursts[0].start] === CR ? bursts[0].start + 1 : bursts[0].start, bodyStart);
  budget.take(body.length);
  for (const tail of tails) {
    // If a message's last number touches the samples, nothing shows where it ends.
    const fix = { ...finding, needsEvidence: /\d$/.test(tail) };
    yield withFix(reading, fix, { body: joined([...full.buffers, body.subarray(end + tail.length)]) });
  }
}
