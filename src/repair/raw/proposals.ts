// The readings of a raw raster, each with the way in which its length fits.

import { CR, endOfBlanks, LF } from '../../cursor.js';
import { fault } from '../../faults.js';
import { isFloat } from '../../header/magic.js';
import { countOf } from '../../text.js';
import { isTextByte } from '../boundaries.js';
import type { MemoryBudget } from '../budget.js';
import { suspected } from '../findings.js';
import { cutShort, fitOfWidth, withHeight, withLeftOver, withWidth } from '../length.js';
import { maxvalLine, otherChannels } from '../magic.js';
import { maxvalReadings, withSeparatorAsSample } from '../maxval.js';
import { hasFix, type Proposal, type Reading, skipping, withFix } from '../reading.js';
import { likelyStarts, placeOfSurplus, withoutLines, withoutSeparator } from './before-raster.js';
import { inStandardRows } from './row-padding.js';
import { otherSizes, packedBits, settleSize } from './sample-size.js';
import { examineRaw } from './samples.js';
import { gainBySwap, lengthOf, pictureOf, rowBytesOf, storageOf } from './storage.js';
import { endsInCrLf, lineEndReadings } from './text-mode.js';
import { utf8Readings } from './utf8.js';

const END_OF_FILE_MARK = 26;

const OTHER_END = 'the surplus may as well lie at the other end of the samples';

type Fitted = Pick<Proposal, 'reading' | 'fit' | 'doubt'>;

function propose({ reading, fit, doubt }: Fitted, budget: MemoryBudget): Proposal {
  const hasFreeLength = fit === 'cut' || fit === 'trailing text';
  const body = fit === 'surplus' ? reading.body : reading.body.subarray(0, lengthOf(reading));
  return {
    reading,
    fit,
    doubt,
    needsPicture: hasFreeLength && reading.fixes.length > 1,
    picture: () => pictureOf({ ...reading, body }),
    examine: () => examineRaw(reading, budget),
  };
}

/** The body's length, and the same without a last line end, which is ordinary after a raster. */
function lengthsOf({ body }: Reading): number[] {
  const { length } = body;
  if (body.at(-1) !== LF) return [length];
  return body.at(-2) === CR ? [length, length - 1, length - 2] : [length, length - 1];
}

function exactFit(reading: Reading): Reading | undefined {
  const expected = lengthOf(reading);
  const lengths = lengthsOf(reading);
  if (lengths.includes(expected)) return reading;
  return lengths.map((length) => withoutSeparator(reading, length - expected)).find(Boolean);
}

/** C's `sizeof` writes a NUL after the header. Black pixels are common, so only the picture can confirm that. */
function withoutNul(reading: Reading): Fitted[] {
  if (reading.body[0] !== 0 || !lengthsOf(reading).includes(lengthOf(reading) + 1) || exactFit(reading)) return [];
  const what = fault('A NUL follows the header, which shifts every sample', 'write strlen(header) bytes, not sizeof');
  const shifted = withFix(reading, suspected('EXTRA_SEPARATOR', reading.bodyStart, what), skipping(reading, 1));
  const place = placeOfSurplus(reading, 1);
  return place === 'after' ? [] : [{ reading: shifted, fit: 'exact', doubt: place ? undefined : OTHER_END }];
}

/** Calls `resize` with the number of whole `units` of bytes in the body, where nothing but a separator is left over. */
function inWholeUnits(reading: Reading, unit: number, resize: typeof withHeight): Reading | undefined {
  const fits = lengthsOf(reading).map((length) => {
    const shifted = length % unit === 0 ? reading : withoutSeparator(reading, length % unit);
    return shifted && resize(shifted, Math.floor(length / unit));
  });
  return fits.find(Boolean);
}

function isPaddingOrText(byte: number): boolean {
  return (isTextByte(byte) && byte < 127) || byte === 0 || byte === END_OF_FILE_MARK;
}

/** Keeps the header's size, and takes the file to be cut short or to have something left over. */
function looseFit(reading: Reading): Fitted {
  const { body, bodyStart } = reading;
  const expected = lengthOf(reading);
  if (body.length < expected)
    return { reading: cutShort(reading, countOf(expected - body.length, 'byte')), fit: 'cut' };
  const rest = body.subarray(expected);
  const place = placeOfSurplus(reading, rest.length);
  const isHarmless = place !== 'before' && rest.every(isPaddingOrText);
  const longer = withLeftOver(reading, bodyStart + expected, countOf(rest.length, 'byte'), isHarmless);
  return { reading: longer, fit: isHarmless ? 'trailing text' : 'surplus', doubt: place ? undefined : OTHER_END };
}

/** Whole rows, of the header's width or of its height. */
function* resizedFits(reading: Reading): Generator<Fitted> {
  const taller = inWholeUnits(reading, rowBytesOf(reading), withHeight);
  if (taller) yield { reading: taller, fit: 'other height' };
  const { channels, height } = reading.header;
  const { bits } = storageOf(reading);
  // The rows of a bitmap grow by whole bytes.
  const step = bits === 1 ? 8 : 1;
  const unit = (height * channels * bits * step) / 8;
  const wider = inWholeUnits(reading, unit, (shifted, units) => withWidth(shifted, units * step));
  if (wider) yield { reading: wider, fit: fitOfWidth(wider, reading) };
}

function inexactFits(reading: Reading, budget: MemoryBudget): Fitted[] {
  const starts = [reading, ...withoutLines(reading)];
  if (starts.some(exactFit)) return [];
  // A high byte may look like whitespace. Samples that are clearly smoother as they stand are not a byte out of step.
  const isInStep = gainBySwap(reading) < 0.5;
  const mayStartAt = ({ bodyStart }: Reading): boolean => !isInStep || (bodyStart - reading.bodyStart) % 2 === 0;
  const resized = starts.flatMap((start) => [...resizedFits(start)]).filter((fitted) => mayStartAt(fitted.reading));
  const repacked = inStandardRows(reading, lengthsOf(reading), budget);
  if (repacked) resized.push({ reading: repacked, fit: 'other width' });
  const isOneShort = reading.body.length === lengthOf(reading) - 1 && reading.fixes.length === 0;
  if (isOneShort && /^P[56]/.test(reading.header.magic))
    resized.push({ reading: withSeparatorAsSample(reading), fit: 'by chance' });
  const likely = likelyStarts(reading);
  // A file of whole rows is not cut, since a cut seldom falls just between two. That holds only from a likely start.
  // From any other, the rows may be whole only because real samples were dropped.
  const tallerAt = resized.find(({ fit }) => fit === 'other height')?.reading.bodyStart;
  if ([reading, ...likely].some(({ bodyStart }) => bodyStart === tallerAt)) return resized;
  return [...resized, ...(likely.every(mayStartAt) ? likely : [reading]).map(looseFit)];
}

/** The reading as it stands, if the decoder would take it: whitespace may follow. */
export function soundProposal(reading: Reading, budget: MemoryBudget): Proposal | undefined {
  const { body, header } = reading;
  const expected = lengthOf(reading);
  if (header.maxval > 65535 || endOfBlanks(body, expected) !== body.length) return undefined;
  if (body.length > expected && endsInCrLf(reading)) return undefined;
  // If blanks stand before the samples too, those at the end are samples. Line ends at the end are not, unless
  // the first blank is above maxval.
  const isLineEnd = body.at(-1) === LF && body.subarray(expected).every((byte) => byte === LF || byte === CR);
  const mayBeSample = body[0] <= header.maxval || header.maxval > 255 || header.magic === 'P4' || isFloat(header.magic);
  const shifted = isLineEnd && mayBeSample ? undefined : withoutSeparator(reading, body.length - expected);
  const isSound = shifted || body.length === expected || body.at(-1) === LF || !reading.isLast;
  return isSound ? propose({ reading: shifted ?? reading, fit: 'exact' }, budget) : undefined;
}

export function rawProposals(stated: Reading, budget: MemoryBudget): Proposal[] {
  const bodies = lineEndReadings(stated, budget).flatMap((reading) => utf8Readings(reading, budget));
  // If samples are lost for good, no length can fit, so there is nothing to choose from.
  if (bodies[0].fixes.some(({ fixed }) => !fixed)) return [propose({ reading: bodies[0], fit: 'exact' }, budget)];
  const formats = bodies
    .flatMap((reading) => [reading, ...withoutLines(reading)])
    .flatMap((reading) => [reading, ...otherChannels(reading), ...maxvalLine(reading), ...packedBits(reading)])
    .flatMap(maxvalReadings);
  const fitted: Fitted[] = formats
    .flatMap((format) => exactFit(format) ?? [])
    .map((reading) => ({ reading, fit: 'exact' }));

  for (const sized of formats.filter((format) => !hasFix(format, 'WRONG_MAGIC')).flatMap(otherSizes)) {
    const exact = exactFit(sized);
    const settled = exact && settleSize(exact);
    if (settled?.isSure && fitted.length === 0) return [propose({ reading: settled.reading, fit: 'exact' }, budget)];
    if (settled) fitted.push({ reading: settled.reading, fit: 'other sample size' });
  }
  fitted.push(...bodies.flatMap(withoutNul));
  // Nearly any length is whole rows, or a cut, in some format. So those are tried only in the header's format.
  fitted.push(...bodies.flatMap(maxvalReadings).flatMap((reading) => inexactFits(reading, budget)));
  return fitted.map((each) => propose(each, budget));
}
