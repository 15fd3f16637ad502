// CRLF: a raw file that was written in text mode.
import { CR, LF } from '../../cursor.js';
import { countPairs } from '../../raster/crlf.js';
import { type Finding, found } from '../findings.js';
import { guessing, type Reading } from '../reading.js';

const CAUSE = "Windows text mode has put a CR before each LF; open the file in binary mode ('wb', std::ios::binary)";

function collapsed(body: Uint8Array): Uint8Array {
  const result = new Uint8Array(body.length);
  let length = 0;
  for (let at = 0; at < body.length; at++) if (body[at] !== CR || body[at + 1] !== LF) result[length++] = body[at];
  return result.subarray(0, length);
}

export function endsInCrLf({ header, body }: Reading, head: Uint8Array): boolean {
  return header.magic === 'P7' ? head.at(-2) === CR : head.at(-1) === CR && body[0] === LF;
}

export function textMode({ bodyStart }: Reading, fixed: boolean = true): Finding {
  return found('CRLF', bodyStart - 1, CAUSE, fixed);
}

/** `head` is the header's own bytes. Where it ends in CR LF, the reading as it stands is not among the results. */
export function lineEndReadings(reading: Reading, head: Uint8Array): Reading[] {
  const guess = textMode(reading);
  const endsInPair = head.at(-1) === CR && reading.body[0] === LF;
  const body = reading.body.subarray(+endsInPair);
  const hasPairs = (bytes: Uint8Array): boolean => (countPairs(bytes, 0) ?? 0) > 0;
  const isExpanded = (endsInPair || hasPairs(head)) && hasPairs(body);
  const asItIs = endsInPair ? guessing(reading, guess, { body, bodyStart: reading.bodyStart + 1 }) : reading;
  return isExpanded
    ? [guessing({ ...asItIs, guesses: reading.guesses }, guess, { body: collapsed(body) }), asItIs]
    : [asItIs];
}
