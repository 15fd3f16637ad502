// BAD_HEADER, and DECIMAL_NUMBERS in a header. Numbers are put right, and the decoder's own scanner does the rest.
import { CR, HASH, isBlank, LF, textAt } from '../cursor.js';
import { PnmError, Report, showText } from '../errors.js';
import { isBitmap, isFloat } from '../header/magic.js';
import { HeaderScanner } from '../header/scanner.js';
import { magicAt } from '../header/signatures.js';
import { toUtf8, unitsToText } from '../text.js';
import type { Header, Magic } from '../types.js';
import { type Finding, found } from './findings.js';
import { DECIMAL, decimalsFound } from './text/numbers.js';

/** Without a `header`, a finding says why there is none. */
export interface Head {
  header?: Header;
  end: number;
  findings: Finding[];
}

/** Where each word begins and ends, outside comments. */
function* words(input: Uint8Array, at: number, end: number): Generator<[number, number]> {
  while (at < end) {
    const start = at;
    if (input[at] === HASH) while (at < end && input[at] !== LF && input[at] !== CR) at++;
    else if (isBlank(input[at])) at++;
    else {
      while (at < end && !isBlank(input[at]) && input[at] !== HASH) at++;
      yield [start, at];
    }
  }
}

/** The words that should be numbers, each with the name of its field. */
function* fields(input: Uint8Array, at: number, end: number): Generator<[string, number, number]> {
  let names: string[] | undefined;
  let previous = '';
  for (const [start, stop] of words(input, at, end)) {
    const word = unitsToText(input.subarray(start, Math.min(stop, start + 8)));
    if (!names) {
      const magic = magicAt(input, start) as Magic;
      if (!magic) return;
      names =
        magic === 'P7' ? [] : ['WIDTH', 'HEIGHT', ...(isBitmap(magic) ? [] : [isFloat(magic) ? 'SCALE' : 'MAXVAL'])];
    } else if (names.length) {
      yield [names.shift() as string, start, stop];
      if (!names.length) return;
    } else if (word === 'ENDHDR') return;
    else if (/^(WIDTH|HEIGHT|DEPTH|MAXVAL)$/.test(previous)) yield [previous, start, stop];
    previous = word;
  }
}

export function readHead(input: Uint8Array, start: number, maxHeaderBytes: number): Head {
  const findings: Finding[] = [];
  const report = new Report('default');
  const scanner = new HeaderScanner(report, start, maxHeaderBytes);
  const cursor = { bytes: input, at: start, base: 0 };
  let largeMaxval = 0;
  try {
    for (const [name, from, to] of fields(input, start, Math.min(input.length, start + maxHeaderBytes))) {
      const word = to - from > 100 ? '' : unitsToText(input.subarray(from, to));
      let sound =
        name === 'SCALE'
          ? word.replace(',', '.')
          : DECIMAL.test(word) && /\D/.test(word)
            ? `${Math.round(+word)}`
            : word;
      if (sound !== word) findings.push(decimalsFound(from, word));
      if (name === 'MAXVAL') largeMaxval = /^\d{1,15}$/.test(sound) && +sound > 65535 ? +sound : 0;
      if (name === 'MAXVAL' && largeMaxval) sound = '65535';
      if (sound === word) continue;
      const before = { ...cursor, bytes: input.subarray(0, from) };
      if (scanner.scan(before)) break;
      scanner.scan({ bytes: toUtf8(sound), at: 0, base: from });
      cursor.at = to;
    }
    if (!scanner.scan(cursor)) scanner.truncated(cursor);
  } catch (error) {
    if (!(error instanceof PnmError)) throw error;
    const message = error.message.replace(/; repair\(\).*/, '');
    return { end: cursor.at, findings: [found(error.code, error.offset, message, false)] };
  }
  findings.push(...report.warnings.map(({ code, offset, message }) => found(code, offset, message)));
  return { header: { ...scanner.header, maxval: largeMaxval || scanner.header.maxval }, end: cursor.at, findings };
}

/** A header that strict mode takes. Its comments stay as they are, but PFM can have none. */
export function writeHead({ magic, width, height, channels, maxval, tupleType, comments, scale }: Header): Uint8Array {
  const notes = isFloat(magic)
    ? []
    : comments.map((comment) => `# ${magic === 'P7' ? comment : comment.replaceAll('\r', ' ')}`);
  const named = tupleType ? [`TUPLTYPE ${tupleType}`] : [];
  const numbers =
    magic === 'P7'
      ? [`WIDTH ${width}`, `HEIGHT ${height}`, `DEPTH ${channels}`, `MAXVAL ${maxval}`, ...named, 'ENDHDR']
      : [`${width} ${height}`, ...(isBitmap(magic) ? [] : [scale ?? maxval])];
  return toUtf8(`${[magic, ...notes, ...numbers].join('\n')}\n`);
}

export function quoteLine(bytes: Uint8Array, at: number): string {
  return showText(textAt({ bytes, at, base: 0 }));
}
