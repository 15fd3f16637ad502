// UTF8_SAMPLES: bytes that went through a string.

import { fault } from '../../faults.js';
import { textToBytes } from '../../text.js';
import type { MemoryBudget } from '../budget.js';
import { found } from '../findings.js';
import { type Reading, withFix } from '../reading.js';

/** With so many valid UTF-8 sequences and no invalid byte, the body is surely UTF-8. */
const SURE_FROM = 8;

/** Ordinary samples fail as UTF-8 well within so many bytes, which saves making room for the whole text. */
const TRIED_BYTES = 0x10000;

/** Undefined for bytes that are not UTF-8. They may be cut inside their last sequence. */
function textOf(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes, { stream: true });
  } catch {
    return undefined;
  }
}

/** The readings of a body that may be UTF-8: as it is, undone, or both. */
export function utf8Readings(reading: Reading, budget: MemoryBudget): Reading[] {
  const { body } = reading;
  const firstAt = body.findIndex((byte) => byte > 127);
  if (firstAt < 0 || !textOf(body.subarray(firstAt, firstAt + TRIED_BYTES))) return [reading];
  // The text, and the samples that are made of it.
  budget.take(body.length * 3);
  const text = textOf(body);
  if (text === undefined) return [reading];
  const count = body.reduce((sum, byte) => (byte >= 0xc2 ? sum + 1 : sum), 0);
  const hasReplacement = text.includes('\ufffd');
  const hasWide = /[\u0100-\uffff]/.test(text);
  if (hasWide && !hasReplacement && count < SURE_FROM) return [reading];

  let harm = '';
  if (hasReplacement) harm = ', and those above 127 are lost as U+FFFD';
  else if (hasWide) harm = ', from a code page such as Windows-1252';
  const problem = `The samples were written as UTF-8 text${harm}`;
  const remedy = 'write them as bytes, not through a string';
  const finding = found('UTF8_SAMPLES', reading.bodyStart + firstAt, fault(problem, remedy), !hasWide);
  const needsEvidence = !hasWide && count < SURE_FROM;
  const undone = withFix(reading, { ...finding, needsEvidence }, { body: textToBytes(text) });
  return hasReplacement || count >= SURE_FROM ? [undone] : [reading, undone];
}
