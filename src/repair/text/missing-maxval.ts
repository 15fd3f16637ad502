// WRONG_MAXVAL: there is no maxval line, so the first sample was taken for it.

import { isBlank, LF, SPACE } from '../../cursor.js';
import { fault } from '../../faults.js';
import { suspected } from '../findings.js';
import { guessing, type Reading } from '../reading.js';
import type { Survey } from './survey.js';

/** Where the header's last number begins. */
function lastWordOf(head: Uint8Array): number {
  let at = head.length - 1;
  while (at > 0 && !isBlank(head[at - 1])) at--;
  return at;
}

/** How strongly the header's last number looks like a sample. `survey` is of the body as it stands. */
export function signsOfNoMaxval({ header, head }: Reading, survey: Survey): 'none' | 'some' | 'sure' {
  const { maxval } = header;
  if (maxval === 0) return 'sure';
  const beginsLineOfSamples = head[lastWordOf(head) - 1] === LF && head.at(-1) === SPACE;
  const isExceeded = survey.highest > maxval && maxval !== 255 && maxval !== 65535;
  if (!beginsLineOfSamples && !isExceeded) return 'none';
  const isRound = Number.isInteger(Math.log2(maxval + 1)) || maxval === 256 || maxval % 50 === 0;
  return isRound ? 'some' : 'sure';
}

/** The reading whose body begins at the header's last number. */
export function withoutMaxval(reading: Reading, survey: Survey): Reading {
  const { header, head, body, start } = reading;
  const at = lastWordOf(head);
  const longer = new Uint8Array(head.buffer, head.byteOffset + at, head.length - at + body.length);
  const maxval = survey.needsTwoBytes || header.maxval > 255 ? 65535 : 255;
  const problem = 'The header has no maxval, so the first sample was taken for it';
  const remedy = `write ${maxval} after the size`;
  const changes = { header: { ...header, maxval }, body: longer, bodyStart: start + at };
  return guessing(reading, suspected('WRONG_MAXVAL', start + at, fault(problem, remedy)), changes);
}
