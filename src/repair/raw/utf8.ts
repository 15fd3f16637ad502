// UTF8_SAMPLES: bytes that went through a string.
import { fault } from '../../faults.js';
import type { MemoryBudget } from '../budget.js';
import { found } from '../findings.js';
import { guessing, type Reading } from '../reading.js';

/** With so many valid UTF-8 sequences and no invalid byte, the body is surely UTF-8. */
const SURE_FROM = 8;

interface Sequences {
  count: number;
  firstAt: number;
  /** One is U+FFFD, which stands for a byte that is lost. */
  hasReplacement: boolean;
  /** One stands for a number above 255. */
  hasWide: boolean;
}

function lengthOfSequence(lead: number): number {
  if (lead < 0xe0) return 2;
  return lead < 0xf0 ? 3 : 4;
}

/** Gives undefined for bytes that are not UTF-8. */
function sequencesIn(body: Uint8Array): Sequences | undefined {
  const sequences = { count: 0, firstAt: 0, hasReplacement: false, hasWide: false };
  for (let at = 0; at < body.length; at++) {
    const lead = body[at];
    if (lead < 0x80) continue;
    if (lead < 0xc2 || lead > 0xf4) return undefined;
    if (sequences.count === 0) sequences.firstAt = at;
    sequences.count++;
    sequences.hasReplacement ||= lead === 0xef && body[at + 1] === 0xbf && body[at + 2] === 0xbd;
    sequences.hasWide ||= lead > 0xc3;
    // The file may be cut inside its last sequence.
    const last = Math.min(at + lengthOfSequence(lead), body.length) - 1;
    while (at < last) {
      at++;
      if ((body[at] & 0xc0) !== 0x80) return undefined;
    }
  }
  return sequences;
}

function unencoded(body: Uint8Array, budget: MemoryBudget): Uint8Array {
  const samples = budget.newBytes(body.length);
  let length = 0;
  for (let at = 0; at < body.length; ) {
    const lead = body[at];
    const size = lead < 0x80 ? 1 : lengthOfSequence(lead);
    if (at + size > body.length) break;
    samples[length++] = size === 1 ? lead : (lead << 6) | (body[at + 1] & 0x3f);
    at += size;
  }
  return samples.subarray(0, length);
}

/** The readings of a body that may be UTF-8: as it is, undone, or both. */
export function utf8Readings(reading: Reading, budget: MemoryBudget): Reading[] {
  const sequences = sequencesIn(reading.body);
  if (!sequences?.count) return [reading];
  const { count, firstAt, hasReplacement, hasWide } = sequences;
  if (hasWide && !hasReplacement && count < SURE_FROM) return [reading];

  let harm = '';
  if (hasReplacement) harm = ', and those above 127 are lost as U+FFFD';
  else if (hasWide) harm = ', from a code page such as Windows-1252';
  const problem = `The samples were written as UTF-8 text${harm}`;
  const remedy = 'write them as bytes, not through a string';
  const guess = found('UTF8_SAMPLES', reading.bodyStart + firstAt, fault(problem, remedy), !hasWide);
  const undone = guessing(
    reading,
    { ...guess, guess: !hasWide && count < SURE_FROM },
    { body: unencoded(reading.body, budget) },
  );
  return hasReplacement || count >= SURE_FROM ? [undone] : [reading, undone];
}
