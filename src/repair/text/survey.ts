// One pass over a plain raster, to count its numbers and to find the messages among them.
import { COMMA, DIGIT_ZERO, isDigit } from '../../cursor.js';
import type { MemoryBudget } from '../budget.js';
import type { Reading } from '../reading.js';
import type { NoisyLine, Phrase } from './messages.js';
import { type Dialect, POINT, scanTokens } from './tokens.js';

const COLON = 58;
const EQUALS = 61;
/** About what it takes to remember a message, and the numbers that each rule would drop for it. */
const MESSAGE_BYTES = 320;

export interface Survey extends Dialect {
  numbers: number;
  highest: number;
  /** Some number is from 256 to 65535. */
  needsTwoBytes: boolean;
  /** Every number is digits and nothing else. */
  isAllDigits: boolean;
  /** How many numbers begin with a point, and how many have one further on. */
  leadingPoints: number;
  innerPoints: number;
  /** How many commas stand between two digits. */
  innerCommas: number;
  /** Some word begins with a dot, or has a digit at one end, so a sample may be glued to it. */
  mayBeGlued: boolean;
  /** Where the first word or escape code is. */
  textAt?: number;
  /** Where the first comment or comma is. */
  oddityAt?: number;
  /** The lines that have both words and numbers. */
  lines: NoisyLine[];
}

function surveyOf(body: Uint8Array, dialect: Dialect, budget: MemoryBudget): Survey {
  const counts = { numbers: 0, highest: 0, leadingPoints: 0, innerPoints: 0, innerCommas: 0 };
  const flags = { needsTwoBytes: false, isAllDigits: true, mayBeGlued: false };
  const survey: Survey = { ...dialect, ...counts, ...flags, lines: [] };
  let lineStart = 0;
  let phrases: Phrase[] = [];
  const lineEnd = (): void => {
    if (phrases.length > 0 && survey.numbers > lineStart) {
      budget.take(MESSAGE_BYTES);
      survey.lines.push({ start: lineStart, end: survey.numbers, phrases });
    }
    if (phrases.length > 0) phrases = [];
    lineStart = survey.numbers;
  };
  scanTokens(body, dialect, {
    number(value, start, _, isWhole) {
      survey.numbers++;
      if (value > survey.highest && value < Infinity) survey.highest = value;
      if (value >= 255.5 && value < 65535.5) survey.needsTwoBytes = true;
      if (!isWhole || body[start] < DIGIT_ZERO) survey.isAllDigits = false;
      if (body[start] === POINT) survey.leadingPoints++;
      else if (!isWhole && !Number.isInteger(value) && Number.isFinite(value)) survey.innerPoints++;
    },
    word(start, end) {
      survey.textAt ??= start;
      survey.mayBeGlued ||= body[start] === POINT || isDigit(body[start]) || isDigit(body[end - 1]);
      // Progress dots have no numbers of their own.
      if (body[start] === POINT && body[end - 1] === POINT) return;
      if (phrases.at(-1)?.at === survey.numbers) phrases.pop();
      else if (phrases.length > 0) budget.take(MESSAGE_BYTES);
      phrases.push({ at: survey.numbers, isLabel: body[end - 1] === COLON || body[end - 1] === EQUALS });
    },
    escape(start) {
      survey.textAt ??= start;
    },
    oddity(start) {
      survey.oddityAt ??= start;
      if (body[start] === COMMA && isDigit(body[start - 1]) && isDigit(body[start + 1])) survey.innerCommas++;
    },
    lineEnd,
  });
  lineEnd();
  return survey;
}

/** The surveys of a body in each dialect that it might be in, the likeliest first. */
export function surveysOf({ header, body }: Reading, budget: MemoryBudget): Survey[] {
  const isBits = header.magic === 'P1';
  let dialect = { isBits, isGlued: false, hasDecimalComma: false };
  const first = surveyOf(body, dialect, budget);
  let surveys = [first];
  if (first.innerCommas > 0 && !isBits) {
    const withCommas = surveyOf(body, { ...dialect, hasDecimalComma: true }, budget);
    // Commas that part samples come several in a row. A decimal comma comes once in a number.
    const makesNumbers = withCommas.numbers === first.numbers - first.innerCommas;
    const mayBePairs = first.innerCommas < 3 || header.width === 2;
    if (makesNumbers) surveys = mayBePairs ? [first, withCommas] : [withCommas];
  }
  const [likeliest] = surveys;
  if (!likeliest.mayBeGlued && likeliest.leadingPoints === 0) return surveys;

  dialect = { isBits, isGlued: true, hasDecimalComma: likeliest.hasDecimalComma };
  const glued = surveyOf(body, dialect, budget);
  // Among whole numbers, `.104` is a progress dot and a sample.
  const hasDots = likeliest.leadingPoints > 0 && likeliest.innerPoints === 0 && likeliest.highest > 1;
  if (hasDots || (likeliest.leadingPoints > 0 && isBits)) return [glued];
  return glued.numbers === likeliest.numbers ? surveys : [...surveys, glued];
}
