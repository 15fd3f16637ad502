// What the page says of a damaged file: each fault once, and one verdict.
import type { Finding } from 'pnm-wasm';
import type { Fault, Orders } from './messages.js';
import { describe } from './wording.js';

export interface Examined {
  findings: Finding[];
  /** `repair` has changed the bytes, if not always into sound ones. */
  isChanged: boolean;
  /** For each finding, the frame in which it is first met, from 0, or -1 if that is not shown. There are none for a file of one frame. */
  frames?: number[];
}

const CONSEQUENCES: Record<string, string | undefined> = {
  TRUNCATED: 'What could be read is shown; missing samples are 0',
  BAD_SAMPLE: 'Numbers out of range are clamped; from anything that is no number on, samples are 0',
};

/** A file whose byte order is only suspected is valid as it stands. */
function isDamage({ kind, fixed }: Finding): boolean {
  return fixed || kind !== 'BYTE_ORDER';
}

export function isSound(findings: Finding[]): boolean {
  return findings.filter(isDamage).every(({ fixed }) => fixed);
}

/** The switches say how the user's file lies. Where `repair` has swapped its bytes, the result lies the other way. */
export function ordersAfter(findings: Finding[], orders: Orders): Orders {
  const isSwapped = findings.some(({ kind, fixed }) => kind === 'BYTE_ORDER' && fixed);
  if (!isSwapped || orders.byteOrder === 'stored') return orders;
  return { ...orders, byteOrder: orders.byteOrder === 'little' ? 'big' : 'little' };
}

function verdictOn({ findings, isChanged }: Examined): string {
  if (!isSound(findings)) return isChanged ? 'Only a part of the file can be repaired' : 'The file cannot be repaired';
  return findings.some(({ guess }) => guess)
    ? 'The file is shown as guessed, and may be wrong'
    : 'The file is shown repaired';
}

function withConsequence(fault: Fault): Fault {
  const consequence = !fault.isError && CONSEQUENCES[fault.code ?? ''];
  return consequence ? { ...fault, message: `${fault.message}. ${consequence}` } : fault;
}

/** `before` and `after` are the decoder's faults of the frame that is shown, without the repair and with it. */
export function faultsToShow(examined: Examined, orders: Orders, before: Fault[], after: Fault[]): Fault[] {
  const { findings, frames } = examined;
  const shown: Fault[] = [];
  const unexplained = new Set(after);
  let lastDamage: Fault | undefined;
  for (const [index, finding] of findings.entries()) {
    const { kind: code, offset, fixed } = finding;
    if (code === 'BYTE_ORDER' && orders.byteOrder === 'little') continue;
    const own = (code === 'TRUNCATED' ? [...after, ...before] : after).find((fault) => fault.code === code);
    if (own) unexplained.delete(own);
    // The decoder counts what is missing. `repair` knows why, and whether that is all.
    let said = describe(finding);
    if (own?.isError || (own && fixed && !finding.guess)) said = own.message;
    else if (own && fixed) said = `${own.message}. ${said}`;
    const frame = code === 'TEXT_ENCODING' ? undefined : frames?.[index];
    let place = '';
    if (frame !== undefined) place = frame < 0 ? 'After the last frame that is shown: ' : `In frame ${frame + 1}: `;
    const fault = { code, offset, message: place + said, isError: own?.isError };
    shown.push(own ? withConsequence(fault) : fault);
    if (isDamage(finding)) lastDamage = shown.at(-1);
  }
  if (lastDamage) lastDamage.message += `. ${verdictOn(examined)}`;
  return [...shown, ...[...unexplained].map(withConsequence)];
}
