// WRONG_MAXVAL: the first sample was taken for the maxval, or for the end of it.
import { isBlank, LF, SPACE } from '../../cursor.js';
import { fault } from '../../faults.js';
import { unitsToText } from '../../text.js';
import { suspected } from '../findings.js';
import { type Reading, withFix } from '../reading.js';
import type { Survey } from './survey.js';

/** Where the header's last number begins. */
function lastWordOf(head: Uint8Array): number {
  let at = head.length - 1;
  while (at > 0 && !isBlank(head[at - 1])) at--;
  return at;
}

function isRound(maxval: number): boolean {
  return Number.isInteger(Math.log2(maxval + 1)) || maxval === 256 || maxval % 50 === 0;
}

/** The first digits of the header's last number, if they are a maxval that suits its other digits and every sample. */
export function gluedMaxval({ head }: Reading, { highest }: Survey): number | undefined {
  const digits = /^[1-9]\d+(?=\s)/.exec(unitsToText(head.subarray(lastWordOf(head))))?.[0] ?? '';
  for (let length = 1; length < digits.length; length++) {
    const maxval = Number(digits.slice(0, length));
    const sample = Number(digits.slice(length));
    if (isRound(maxval) && maxval <= 65535 && maxval >= Math.max(highest, sample)) return maxval;
  }
  return undefined;
}

/** How strongly the header's last number looks like a sample. `survey` is of the body as it stands. */
export function signsOfNoMaxval(reading: Reading, survey: Survey): 'none' | 'some' | 'sure' {
  const { maxval } = reading.header;
  if (maxval === 0) return 'sure';
  const beginsLineOfSamples = reading.head[lastWordOf(reading.head) - 1] === LF && reading.head.at(-1) === SPACE;
  const isExceeded = survey.highest > maxval && maxval !== 255 && maxval !== 65535;
  if (!beginsLineOfSamples && !isExceeded) return gluedMaxval(reading, survey) ? 'some' : 'none';
  return isRound(maxval) ? 'some' : 'sure';
}

/** The reading whose body begins at the header's last number, or within it. */
export function withoutMaxval(reading: Reading, survey: Survey): Reading {
  const { header, head, body, start } = reading;
  const glued = gluedMaxval(reading, survey);
  const at = lastWordOf(head) + String(glued ?? '').length;
  const longer = new Uint8Array(head.buffer, head.byteOffset + at, head.length - at + body.length);
  const maxval = glued ?? (survey.needsTwoBytes || header.maxval > 255 ? 65535 : 255);
  const what = glued
    ? fault(`No whitespace parts the maxval, ${maxval}, from the first sample`, 'write a line feed after it')
    : fault('The header has no maxval, so the first sample was taken for it', `write ${maxval} after the size`);
  const changes = { header: { ...header, maxval }, body: longer, bodyStart: start + at };
  return withFix(reading, suspected('WRONG_MAXVAL', start + at, what), changes);
}
