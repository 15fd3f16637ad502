// Finds the reading of a plain raster that makes its count of samples come out exactly.
import { ESCAPE } from '../boundaries.js';
import { withHeight } from '../length.js';
import { maxvalLine, otherChannels } from '../magic.js';
import type { Reading } from '../reading.js';
import { allRules, type NoisyLine, type Rule, type Run } from './noise.js';
import { type Dialect, scanTokens } from './tokens.js';

/** With more messages than this, memory would grow far past the input's. Further ones keep their numbers. */
const MOST_RUNS = 0x20000;
const MOST_NUMBERS_A_MESSAGE = 6;
const LABEL_ENDS = [58, 61];

/** What one pass over a raster tells. */
export interface Survey extends Dialect {
  numbers: number;
  /** The greatest number, or Infinity if any is other than digits. */
  highest: number;
  /** Where the first word or escape code is, and the first comment or comma; -1 for none. */
  firstText: number;
  firstOddity: number;
  lines: NoisyLine[];
}

export interface TextFit {
  reading: Reading;
  survey: Survey;
  rule: Rule;
  /** How many samples the rule leaves. */
  count: number;
}

function surveyOf({ header, body }: Reading, isGlued: boolean): Survey {
  const survey: Survey = {
    isBits: header.magic === 'P1',
    isGlued,
    numbers: 0,
    highest: 0,
    firstText: -1,
    firstOddity: -1,
    lines: [],
  };
  let [start, total] = [0, 0];
  const runs: Run[] = [];
  const lineEnd = (): void => {
    if (runs.length && survey.numbers > start) survey.lines.push({ start, end: survey.numbers, runs: runs.slice() });
    else total -= runs.length;
    if (runs.length) runs.length = 0;
    start = survey.numbers;
  };
  scanTokens(body, survey, {
    number(value, at, _, isWhole) {
      survey.numbers++;
      survey.highest = Math.max(survey.highest, isWhole && body[at] >= 48 ? value : Infinity);
    },
    word(at, end) {
      if (survey.firstText < 0) survey.firstText = at;
      if (runs.at(-1)?.at === survey.numbers) runs.pop();
      else if (total < MOST_RUNS) total++;
      else return;
      runs.push({ at: survey.numbers, isLabel: LABEL_ENDS.includes(body[end - 1]) });
    },
    oddity(byte, at) {
      const field = byte === ESCAPE ? 'firstText' : 'firstOddity';
      if (survey[field] < 0) survey[field] = at;
    },
    lineEnd,
  });
  lineEnd();
  return survey;
}

export function rowSamplesOf({ header }: Reading): number {
  return header.width * header.channels;
}

/** One for each rule. */
function fitsOf(reading: Reading, survey: Survey): TextFit[] {
  return allRules().map((rule) => {
    let count = survey.numbers;
    for (const line of survey.lines) for (const [from, to] of rule(line, reading.header.channels)) count -= to - from;
    return { reading, survey, rule, count };
  });
}

export interface TextFits {
  exact?: TextFit;
  /** Whole rows, but not as many as the header says. */
  byHeight?: TextFit;
  /** By the likeliest rule, though it may not fit. */
  likely: TextFit;
}

export function fitText(reading: Reading): TextFits {
  const survey = surveyOf(reading, false);
  const fits = fitsOf(reading, survey);
  const [likely] = fits;
  const isExact = (fit: TextFit): boolean => fit.count === rowSamplesOf(fit.reading) * fit.reading.header.height;
  const glued = (): TextFit[] =>
    survey.firstText < 0 && survey.highest < Infinity ? [] : fitsOf(reading, surveyOf(reading, true));
  const exact =
    fits.find(isExact) ??
    glued().find(isExact) ??
    otherChannels(reading)
      .flatMap((other) => fitsOf(other, survey))
      .find(isExact) ??
    maxvalLine(reading)
      .flatMap((other) => fitsOf(other, surveyOf(other, false)))
      .find(isExact);
  if (exact) return { exact, likely };
  // Dropping whole lines of samples leaves whole rows too, so here a rule must drop no more than messages hold.
  for (const fit of fits.filter(
    ({ count }) => survey.numbers - count <= survey.lines.length * MOST_NUMBERS_A_MESSAGE,
  )) {
    const taller = withHeight(reading, fit.count / rowSamplesOf(reading));
    if (taller) return { byHeight: { ...fit, reading: taller }, likely };
  }
  return { likely };
}
