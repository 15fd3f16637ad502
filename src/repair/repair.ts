// Goes through the images of an input, and puts the repaired ones together.

import { joined } from '../arrays.js';
import { endOfBlanks } from '../cursor.js';
import { decodeAll } from '../decode/decode.js';
import { type Bytes, checkBytes } from '../decode/read-header.js';
import { fittingTupleType } from '../encode/tuple-type.js';
import { overLimit } from '../faults.js';
import { isPlain, rasterBytes } from '../header/magic.js';
import { readCommonSettings, refuseOptions, type Settings } from '../options.js';
import { unitsToText } from '../text.js';
import type { DecodeOptions, Owned } from '../types.js';
import { beginsWithMagic, endOfImage, magicsInText, textBeforeImage } from './boundaries.js';
import { MemoryBudget, OverLimit } from './budget.js';
import { ruinedByUtf16, type Unencoded, undoEncoding } from './encoding.js';
import { type Finding, found, note, type PlacedFinding, unfixed } from './findings.js';
import { readHead, writeHead } from './header.js';
import { repairImage } from './image.js';
import { endsInCrLf, textMode } from './raw/text-mode.js';
import type { Outcome } from './reading.js';

export interface Repaired {
  /** The repaired file. It is the input itself if there was nothing to fix. */
  bytes: Owned<Uint8Array>;
  /** What was wrong with the file: at most one finding of each kind. */
  findings: Finding[];
}

/** `isBlank` says that the input has not one sample. */
type Mended = { bytes: Uint8Array; findings: PlacedFinding[]; isBlank: boolean };

/**
 * Which images are written anew: those that can be fixed, those too that cannot, by their likeliest reading, or none,
 * where only the findings are wanted.
 */
export type Purpose = 'repair' | 'salvage' | 'diagnose';

/** A log may quote magic numbers. So many are tried before the search is given up. */
const MOST_FALSE_STARTS = 4;

/** An image that cannot be fixed is slow to examine. After so many, the rest of the input is left as it is. */
const MOST_HOPELESS_IMAGES = 50_000;

/** About how much memory a repaired image takes beside its samples. */
const IMAGE_BYTES = 1024;

interface DamagedInput {
  unencoded: Unencoded;
  maxHeaderBytes: number;
  budget: MemoryBudget;
}

interface Attempt {
  findings: Finding[];
  start: number;
  end: number;
  /** Missing where there is no header, or nothing to be made of the samples. */
  outcome?: Outcome;
}

function isFixed({ fixed }: Finding): boolean {
  return fixed;
}

/** True of faults that lie before an image, or leave it valid. Those are no reason to write it again. */
function leavesImageAlone({ kind, fixed }: Finding): boolean {
  return kind === 'TEXT_BEFORE_IMAGE' || (kind === 'BYTE_ORDER' && !fixed);
}

function attemptAt({ unencoded, maxHeaderBytes, budget }: DamagedInput, start: number): Attempt {
  const { bytes, isUtf16 } = unencoded;
  const { header, end: bodyStart, findings } = readHead(bytes, start, maxHeaderBytes);
  if (!header) return { findings, start, end: bytes.length };
  const end = endOfImage(bytes, header, bodyStart);
  const head = bytes.subarray(start, bodyStart);
  const body = bytes.subarray(bodyStart, end);
  const reading = { header, head, body, start, bodyStart, isLast: end === bytes.length, fixes: [] };
  const outcome = repairImage(reading, budget);
  findings.push(...outcome.findings);
  if (isUtf16 && !outcome.isText) return { findings: [ruinedByUtf16()], start, end };
  // The decoder accepts CR LF in silence only if the samples end exactly where the input does.
  if (!outcome.isText && endsInCrLf(reading) && bytes.length - bodyStart !== rasterBytes(header)) {
    note(findings, textMode(reading, false));
  }
  // An image is fixed whole or not at all.
  const isRight = findings.every((finding) => finding.fixed || leavesImageAlone(finding));
  return { findings: isRight ? findings : unfixed(findings), start, end, outcome };
}

function isConvincing({ outcome, findings }: Attempt): boolean {
  const isGuess = ({ kind }: Finding): boolean => ['TRUNCATED', 'WRONG_HEIGHT', 'WRONG_WIDTH'].includes(kind);
  return outcome !== undefined && findings.every(isFixed) && !findings.some(isGuess);
}

/** The image that begins here, or else after a log. */
function attemptFrom(damaged: DamagedInput, from: number): Attempt {
  const { bytes } = damaged.unencoded;
  const { held } = damaged.budget;
  let best = attemptAt(damaged, from);
  if (best.outcome || best.findings[0].kind === 'TEXT_ENCODING') return best;
  if (beginsWithMagic(bytes, endOfBlanks(bytes, from))) return best;
  let tries = 0;
  for (const start of magicsInText(bytes, from, damaged.maxHeaderBytes)) {
    damaged.budget.held = held;
    const attempt = attemptAt(damaged, start);
    if (attempt.outcome) best = { ...attempt, findings: [textBeforeImage(bytes, from), ...attempt.findings] };
    tries++;
    if (isConvincing(attempt) || tries === MOST_FALSE_STARTS) break;
  }
  return best;
}

function* attemptsOf(damaged: DamagedInput): Generator<Attempt> {
  let from = 0;
  do {
    const attempt = attemptFrom(damaged, from);
    yield attempt;
    from = attempt.end;
  } while (from < damaged.unencoded.bytes.length);
}

function needsWriting({ findings }: Attempt, purpose: Purpose): boolean {
  const faults = findings.filter((finding) => !leavesImageAlone(finding));
  return faults.length > 0 && (purpose === 'salvage' || (purpose === 'repair' && faults.every(isFixed)));
}

/** Gives the pieces of the new file, and notes what is wrong in `findings`. */
function mend(
  damaged: DamagedInput,
  purpose: Purpose,
  findings: Finding[],
): { pieces: Uint8Array[]; isBlank: boolean } {
  const { unencoded, budget } = damaged;
  const pieces: Uint8Array[] = [];
  // Sound images in a row go out as one piece.
  let soundFrom = 0;
  let held = budget.held;
  let lastEnd = 0;
  let isBlank = true;
  let hopelessImages = 0;
  let index = 0;
  for (const attempt of attemptsOf(damaged)) {
    const { outcome, start, end } = attempt;
    for (const finding of attempt.findings) note(findings, Object.assign(finding, { index }));
    index++;
    if (start > lastEnd) {
      pieces.push(unencoded.bytes.subarray(soundFrom, lastEnd));
      soundFrom = start;
    }
    lastEnd = end;
    isBlank &&= outcome?.isBlank ?? false;
    if (outcome && needsWriting(attempt, purpose)) {
      const head = writeHead({ ...outcome.header, tupleType: fittingTupleType(outcome.header) });
      const raster = outcome.raster();
      pieces.push(unencoded.bytes.subarray(soundFrom, start), head, raster);
      soundFrom = end;
      held += IMAGE_BYTES + (raster.buffer === unencoded.bytes.buffer ? 0 : raster.buffer.byteLength);
    } else if (!attempt.findings.every(isFixed)) hopelessImages++;
    // All other memory that this image needed is free again.
    budget.held = held;
    if (hopelessImages === MOST_HOPELESS_IMAGES) break;
  }
  return { pieces: [...pieces, unencoded.bytes.subarray(soundFrom)], isBlank };
}

/** The decoder tells sound text many times as fast as a search for faults does. */
function isSoundText(input: Uint8Array, limits: DecodeOptions): boolean {
  if (!/^P[1-3]/.test(unitsToText(input.subarray(0, 2)))) return false;
  try {
    for (const { header } of decodeAll(input, { ...limits, mode: 'strict' })) if (!isPlain(header)) return false;
    return true;
  } catch {
    return false;
  }
}

export function repairBytes(input: Uint8Array, { maxBytes, maxHeaderBytes }: Settings, purpose: Purpose): Mended {
  if (isSoundText(input, { maxBytes, maxHeaderBytes })) return { bytes: input, findings: [], isBlank: false };
  const budget = new MemoryBudget(maxBytes);
  const findings: Finding[] = [];
  let locate = (offset: number): number => offset;
  const located = (): Finding[] => findings.map((finding) => ({ ...finding, offset: locate(finding.offset) }));
  try {
    const unencoded = undoEncoding(input, budget);
    locate = (offset) => unencoded.locate(Math.min(offset, unencoded.bytes.length));
    const { pieces, isBlank } = mend({ unencoded, maxHeaderBytes, budget }, purpose, findings);
    const isRuined = findings.some(({ kind }) => kind === 'TEXT_ENCODING' || kind === 'BAD_MAGIC');
    const isUntouched = pieces.length === 1 && pieces[0].length === input.length;
    if (isRuined || isUntouched) return { bytes: input, findings: located(), isBlank };

    const all = unencoded.finding ? [unencoded.finding, ...located()] : located();
    if (purpose === 'diagnose') return { bytes: input, findings: all, isBlank };
    budget.take(pieces.reduce((sum, piece) => sum + piece.length, 0));
    return { bytes: joined(pieces), findings: all, isBlank };
  } catch (error) {
    if (!(error instanceof OverLimit)) throw error;
    const limit = found('LIMIT_EXCEEDED', 0, overLimit('The repair needs too many bytes', maxBytes), false);
    const others = located().filter(({ kind }) => kind !== limit.kind);
    return { bytes: input, findings: [...unfixed(others), limit], isBlank: false };
  }
}

/**
 * Says what is wrong with the bytes of a Netpbm file, and fixes what it can. A sound file comes back as it is. Look at
 * each finding's `fixed` and `guess` before you trust the result.
 *
 * @example
 * const repaired = repair(bytes);
 * if (repaired.findings.every(({ fixed, guess }) => fixed && !guess)) decode(repaired.bytes);
 *
 * @throws {TypeError | RangeError} If an argument is wrong. A fault in the file never throws.
 */
export function repair(bytes: Bytes, options?: Pick<DecodeOptions, 'maxBytes' | 'maxHeaderBytes'>): Repaired {
  const settings = readCommonSettings(options);
  // It finds the byte order itself, so decoding its result with that option would swap the bytes twice.
  refuseOptions(settings, ['byteOrder'], 'decode');
  const repaired = repairBytes(checkBytes(bytes), settings, 'repair');
  const findings = repaired.findings.map(({ index: _, ...finding }) => finding);
  // Only an input in shared memory, which comes back as it is, lies in no ArrayBuffer.
  return { bytes: repaired.bytes as Owned<Uint8Array>, findings };
}
