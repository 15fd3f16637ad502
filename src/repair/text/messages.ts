// TEXT_IN_RASTER: a program's messages among its samples. Their words are plain to see, but their numbers are not.
import { fault } from '../../faults.js';
import { type Finding, found } from '../findings.js';
import { quoteLine } from '../header.js';

/** Words in a row, on a line that has numbers too. */
export interface Phrase {
  /** The index, among all numbers of the raster, of the one that follows it. */
  at: number;
  /** It ends as a label does, in a colon or an equals sign. */
  isLabel: boolean;
}

export interface NoisyLine {
  /** Its first number, and the one past its last. */
  start: number;
  end: number;
  phrases: Phrase[];
}

/** Calls `drop` for each range of a line's numbers that belongs to its messages, in rising order. */
type Rule = (line: NoisyLine, channels: number, drop: (from: number, to: number) => void) => void;

/** The numbers that a rule drops. */
export interface Gaps {
  /** For each gap, how many samples come before it, and how many numbers are dropped up to its end. */
  places: number[];
  totals: number[];
  dropped: number;
}

/** Drops all numbers from the first word to the last, and so many more on either side. */
function around(before: number, after: number): Rule {
  return ({ start, end, phrases }, _, drop) =>
    drop(Math.max(start, phrases[0].at - before), Math.min(end, phrases[phrases.length - 1].at + after));
}

/** Drops one number after each phrase that passes the test. It suits lines that have many samples and messages. */
function following(test: (phrase: Phrase) => boolean): Rule {
  return ({ end, phrases }, _, drop) => {
    for (const phrase of phrases) drop(phrase.at, phrase.at < end && test(phrase) ? phrase.at + 1 : phrase.at);
  };
}

const afterLabel: Rule = ({ end, phrases }, _, drop) => {
  const last = phrases[phrases.length - 1];
  drop(phrases[0].at, last.isLabel ? Math.min(end, last.at + 1) : last.at);
};

const wholePixelsStay: Rule = ({ start, end, phrases }, channels, drop) => {
  const first = phrases[0].at;
  const last = phrases[phrases.length - 1].at;
  drop(first - ((first - start) % channels), last + ((end - last) % channels));
};

/** A program prints the same message again and again, so one rule must serve for all lines. The likeliest are first. */
function allRules(): Rule[] {
  return [
    around(Infinity, Infinity),
    following(() => false),
    around(0, Infinity),
    following(({ isLabel }) => isLabel),
    afterLabel,
    wholePixelsStay,
    ...[0, 1, 2].flatMap((before) => [1, 0, 2, 3].map((after) => around(before, after))),
    following(() => true),
  ];
}

function gapsOf(rule: Rule, lines: NoisyLine[], channels: number): Gaps {
  const gaps: Gaps = { places: [], totals: [], dropped: 0 };
  const drop = (from: number, to: number): void => {
    gaps.places.push(from - gaps.dropped);
    gaps.dropped += to - from;
    gaps.totals.push(gaps.dropped);
  };
  for (const line of lines) rule(line, channels, drop);
  return gaps;
}

function isSame(first: Gaps, second: Gaps): boolean {
  if (first.dropped !== second.dropped || first.places.length !== second.places.length) return false;
  return first.places.every((place, gap) => place === second.places[gap] && first.totals[gap] === second.totals[gap]);
}

/** What each rule would drop, with no two alike. */
export function possibleGaps(lines: NoisyLine[], channels: number): Gaps[] {
  const distinct: Gaps[] = [];
  for (const rule of lines.length > 0 ? allRules() : [around(0, 0)]) {
    const gaps = gapsOf(rule, lines, channels);
    if (!distinct.some((other) => isSame(other, gaps))) distinct.push(gaps);
  }
  return distinct;
}

/** Programs print their messages between rows. This is the share that would stand inside one. */
export function shareInsideRows({ places }: Gaps, rowSamples: number): number {
  return places.filter((place) => place % rowSamples !== 0).length / Math.max(1, places.length);
}

/** Which of all the raster's numbers a sample is. */
export function numberOfSample({ places, totals }: Gaps, index: number): number {
  let before = 0;
  let after = places.length;
  while (before < after) {
    const middle = (before + after) >> 1;
    if (places[middle] <= index) before = middle + 1;
    else after = middle;
  }
  return before > 0 ? index + totals[before - 1] : index;
}

export function textInRaster(body: Uint8Array, at: number, bodyStart: number): Finding {
  const problem = `Text such as ${quoteLine(body, at)} stands among or after the samples`;
  const remedy = 'print messages to standard error, and do not redirect that into the file';
  return found('TEXT_IN_RASTER', bodyStart + at, fault(problem, remedy));
}
