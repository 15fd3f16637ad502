// BAD_HEADER, and DECIMAL_NUMBERS in a header. Numbers are put right, and the decoder's own scanner does the rest.

import { joined } from '../arrays.js';
import { CR, HASH, isBlank, LF, textAt } from '../cursor.js';
import { headerWith } from '../encode/header-text.js';
import { PnmError, Report, showText } from '../errors.js';
import { fault, isStep } from '../faults.js';
import { isBitmap, isFloat, isPlain, rasterBytes } from '../header/magic.js';
import { HeaderScanner } from '../header/scanner.js';
import { magicAt } from '../header/signatures.js';
import { toUtf8, unitsToText } from '../text.js';
import type { Header, Magic } from '../types.js';
import { type Finding, found } from './findings.js';
import { noSeparator } from './maxval.js';
import { DECIMAL, decimalsFound } from './text/numbers.js';

/** Without a `header`, a finding says why there is none. */
export interface Head {
  header?: Header;
  end: number;
  findings: Finding[];
}

interface Word {
  start: number;
  end: number;
}

/** A word that should be a number. */
interface Field extends Word {
  name: string;
}

/** A longer word is no number. */
const LONGEST_NUMBER = 100;

/** The words outside comments. */
function* words(input: Uint8Array, at: number, end: number): Generator<Word> {
  while (at < end) {
    const start = at;
    if (input[at] === HASH) while (at < end && input[at] !== LF && input[at] !== CR) at++;
    else if (isBlank(input[at])) at++;
    else {
      while (at < end && !isBlank(input[at]) && input[at] !== HASH) at++;
      yield { start, end: at };
    }
  }
}

function textOf(input: Uint8Array, { start, end }: Word): string {
  return end - start > LONGEST_NUMBER ? '' : unitsToText(input.subarray(start, end));
}

function* pamFields(input: Uint8Array, rest: Iterable<Word>): Generator<Field> {
  let previous = '';
  for (const word of rest) {
    const text = textOf(input, word);
    if (text === 'ENDHDR') return;
    if (/^(WIDTH|HEIGHT|DEPTH|MAXVAL)$/.test(previous)) yield { ...word, name: previous };
    previous = text;
  }
}

function* fieldsAfter(magic: Magic, input: Uint8Array, rest: Generator<Word>): Generator<Field> {
  if (magic === 'P7') return yield* pamFields(input, rest);
  const names = ['WIDTH', 'HEIGHT'];
  if (!isBitmap(magic)) names.push(isFloat(magic) ? 'SCALE' : 'MAXVAL');
  for (const name of names) {
    const { done, value } = rest.next();
    if (done) return;
    yield { ...value, name };
  }
}

function withoutDecimals(name: string, word: string): string {
  const withPoint = word.replace(',', '.');
  if (name === 'SCALE') return withPoint;
  return DECIMAL.test(withPoint) && /\D/.test(word) ? `${Math.round(Number(withPoint))}` : word;
}

/** A maxval that the scanner would refuse, but that has a reading: a large one, or a first plain sample of 0. */
function unusualMaxval(magic: Magic, word: string): number | undefined {
  if (!/^\d{1,15}$/.test(word)) return undefined;
  const maxval = Number(word);
  return maxval > 65535 || (maxval === 0 && isPlain({ magic })) ? maxval : undefined;
}

/** Where the maxval ends, if raw samples follow it at once, and are just as many as `header` needs. */
function endOfGluedMaxval(input: Uint8Array, field: Field, header: Header): number | undefined {
  const start = textAt({ bytes: input, at: field.start, base: 0 });
  // The first samples may look like digits.
  const maxval = /^(255|65535|\d{1,5}(?!\d))/.exec(start)?.[0];
  const end = field.start + (maxval?.length ?? 0);
  if (!maxval || isBlank(input[end]) || Number(maxval) < 1 || Number(maxval) > 65535) return undefined;
  const rasterEnd = end + rasterBytes({ ...header, maxval: Number(maxval) });
  const next = input[rasterEnd] === LF ? rasterEnd + 1 : rasterEnd;
  const fits = next === input.length || magicAt(input, next) === header.magic;
  return fits ? end : undefined;
}

export function readHead(input: Uint8Array, start: number, maxHeaderBytes: number): Head {
  const findings: Finding[] = [];
  const report = new Report('default');
  const scanner = new HeaderScanner(report, start, maxHeaderBytes);
  const cursor = { bytes: input, at: start, base: 0 };
  const allWords = words(input, start, Math.min(input.length, start + maxHeaderBytes));
  const first = allWords.next();
  const magic = first.done ? undefined : magicAt(input, first.value.start);
  let maxval: number | undefined;
  let isGlued = false;
  try {
    for (const field of magic ? fieldsAfter(magic, input, allWords) : []) {
      if (field.name === 'MAXVAL' && (magic === 'P5' || magic === 'P6')) {
        scanner.scan(Object.assign(cursor, { bytes: input.subarray(0, field.start) }));
        const end = endOfGluedMaxval(input, field, scanner.header);
        cursor.bytes = input;
        if (end !== undefined) {
          findings.push(noSeparator(end));
          scanner.scan({
            bytes: joined([input.subarray(field.start, end), Uint8Array.of(LF)]),
            at: 0,
            base: field.start,
          });
          cursor.at = end;
          isGlued = true;
          break;
        }
      }
      const word = textOf(input, field);
      let sound = withoutDecimals(field.name, word);
      if (sound !== word) findings.push(decimalsFound(field.start, word));
      if (magic && field.name === 'MAXVAL') {
        maxval = unusualMaxval(magic, sound);
        if (maxval !== undefined) sound = '65535';
      }
      if (sound === word) continue;
      if (scanner.scan({ ...cursor, bytes: input.subarray(0, field.start) })) break;
      scanner.scan({ bytes: toUtf8(sound), at: 0, base: field.start });
      cursor.at = field.end;
    }
    if (!isGlued && !scanner.scan(cursor)) scanner.truncated(cursor);
  } catch (error) {
    if (!(error instanceof PnmError)) throw error;
    const remedies = error.remedies.filter((remedy) => !isStep(remedy, 'repair'));
    return { end: cursor.at, findings: [found(error.code, error.offset, fault(error.problem, ...remedies), false)] };
  }
  findings.push(...report.warnings.map((warning) => found(warning.code, warning.offset, warning)));
  return { header: { ...scanner.header, maxval: maxval ?? scanner.header.maxval }, end: cursor.at, findings };
}

/** A header that strict mode takes. Its comments stay as they are, but PFM can have none. */
export function writeHead(header: Header): Uint8Array {
  const { magic, comments, scale } = header;
  const notes = comments.map((comment) => `# ${magic === 'P7' ? comment : comment.replaceAll('\r', ' ')}`);
  return headerWith(isFloat(magic) ? [] : notes, header, scale);
}

export function quoteLine(bytes: Uint8Array, at: number): string {
  return showText(textAt({ bytes, at, base: 0 }));
}
