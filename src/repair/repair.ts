import { joined } from '../arrays.js';
import { type Bytes, checkBytes } from '../decode/read-header.js';
import { fittingTupleType } from '../encode/tuple-type.js';
import { isPlain, rasterBytes } from '../header/magic.js';
import { readCommonSettings, type Settings } from '../options.js';
import type { DecodeOptions } from '../types.js';
import { endOfImage, magicsInText, textBeforeImage } from './boundaries.js';
import { type Decoded, undoEncoding } from './encoding.js';
import { type Finding, found, note } from './findings.js';
import { readHead, writeHead } from './header.js';
import { repairImage } from './image.js';
import { endsInCrLf, textMode } from './raw/line-ends.js';
import { type Outcome, unfixed } from './reading.js';

export interface Repaired {
  /** The input itself, if there was nothing to fix. */
  bytes: Uint8Array;
  /** At most one of each kind. */
  findings: Finding[];
}

/** A log may quote magic numbers. So many are tried before the search is given up. */
const MOST_FALSE_STARTS = 4;

/** About what holding a repaired image takes beside its raster. */
const IMAGE_BYTES = 1024;

interface Attempt extends Outcome {
  start: number;
  end: number;
  hasHeader: boolean;
}

function attemptAt({ bytes, isUtf16 }: Decoded, start: number, maxHeaderBytes: number, maxBytes: number): Attempt {
  const { header, end: bodyStart, findings } = readHead(bytes, start, maxHeaderBytes);
  if (!header) return { findings, start, end: bytes.length, hasHeader: false };
  const end = endOfImage(bytes, header, bodyStart);
  const reading = { header, body: bytes.subarray(bodyStart, end), start, bodyStart, guesses: [] };
  const head = bytes.subarray(start, bodyStart);
  let outcome = repairImage(reading, head, maxBytes);
  // The decoder trusts such a header only where the raster ends the input exactly.
  if (
    !isPlain(outcome.image?.header ?? header) &&
    endsInCrLf(reading, head) &&
    bytes.length - bodyStart !== rasterBytes(header)
  ) {
    outcome.findings.push(textMode(reading, !!outcome.image));
  }
  if (isUtf16 && !isPlain(outcome.image?.header ?? header)) {
    outcome = unfixed(
      found(
        'TEXT_ENCODING',
        0,
        'The file is UTF-16, which ruins raw samples; have the program write the file itself, in binary',
      ),
    );
  }
  // The header is written anew only with its raster.
  const all = [...(outcome.image ? findings : unfixed(...findings).findings), ...outcome.findings];
  return { ...outcome, findings: all, start, end, hasHeader: true };
}

function isConvincing({ image, findings }: Attempt): boolean {
  return !!image && !findings.some(({ kind }) => kind === 'TRUNCATED' || kind === 'WRONG_HEIGHT');
}

/** The first image: at the start, or else after a log. */
function firstAttempt(decoded: Decoded, { maxHeaderBytes, maxBytes }: Settings): Attempt {
  let best = attemptAt(decoded, 0, maxHeaderBytes, maxBytes);
  if (best.hasHeader) return best;
  let tries = 0;
  for (const start of magicsInText(decoded.bytes, maxHeaderBytes)) {
    const attempt = attemptAt(decoded, start, maxHeaderBytes, maxBytes);
    if (attempt.hasHeader) best = { ...attempt, findings: [textBeforeImage(decoded.bytes), ...attempt.findings] };
    if (isConvincing(attempt) || ++tries === MOST_FALSE_STARTS) break;
  }
  return best;
}

/** `isBlank` says that the input has not one sample. */
export function repairBytes(input: Uint8Array, settings: Settings): Repaired & { isBlank: boolean } {
  const decoded = undoEncoding(input);
  const { bytes } = decoded;
  const findings: Finding[] = [];
  const pieces: Uint8Array[] = [];
  // Sound images in a row go out as one piece, from `kept` on.
  let [kept, room, isBlank] = [0, settings.maxBytes, true];
  for (
    let attempt = firstAttempt(decoded, settings);
    ;
    attempt = attemptAt(decoded, attempt.end, settings.maxHeaderBytes, room)
  ) {
    const { image, start, end } = attempt;
    for (const finding of attempt.findings) note(findings, finding);
    if (!pieces.length && findings[0]?.kind === 'TEXT_BEFORE_IMAGE') kept ||= start;
    if (image && attempt.findings.some(({ fixed, kind }) => fixed && kind !== 'TEXT_BEFORE_IMAGE')) {
      const header = { ...image.header, tupleType: fittingTupleType(image.header) };
      pieces.push(bytes.subarray(kept, start), writeHead(header), image.raster);
      kept = end;
      room = Math.max(0, room - image.raster.length - IMAGE_BYTES);
    }
    isBlank &&= !!attempt.isBlank;
    if (end === bytes.length || findings.some(({ kind }) => kind === 'LIMIT_EXCEEDED')) break;
  }

  const located = findings.map((finding) => ({
    ...finding,
    offset: decoded.locate(Math.min(finding.offset, bytes.length)),
  }));
  const isRuined = located.some(({ kind }) => kind === 'TEXT_ENCODING' || kind === 'BAD_MAGIC');
  if (isRuined || !(kept || decoded.finding)) return { bytes: input, findings: located, isBlank };
  if (decoded.finding) located.unshift(decoded.finding);
  return { bytes: joined([...pieces, bytes.subarray(kept)]), findings: located, isBlank };
}

/** Says what is wrong with a file, and fixes it where a guess makes the count of samples come out exactly. */
export function repair(bytes: Bytes, options?: Pick<DecodeOptions, 'maxBytes' | 'maxHeaderBytes'>): Repaired {
  const { isBlank: _, ...repaired } = repairBytes(checkBytes(bytes), readCommonSettings(options));
  return repaired;
}
