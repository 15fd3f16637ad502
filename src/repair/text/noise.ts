// TEXT_IN_RASTER: a program's messages among its samples. Their words are plain to see, but their numbers are not.
import { type Finding, found } from '../findings.js';
import { quoteLine } from '../header.js';

/** Words in a row, on a line that has numbers too. */
export interface Run {
  /** The index, among all numbers of the raster, of the one that follows it. */
  at: number;
  /** It ends as a label does, in a colon or an equals sign. */
  isLabel: boolean;
}

export interface NoisyLine {
  /** Its first number, and the one past its last. */
  start: number;
  end: number;
  runs: Run[];
}

/** Which numbers of a line belong to its messages, as ranges in rising order. */
export type Rule = (line: NoisyLine, channels: number) => [from: number, to: number][];

/** All from the first word to the last, and so many numbers on either side. */
const around =
  (before: number, after: number): Rule =>
  ({ start, end, runs }) => [[Math.max(start, runs[0].at - before), Math.min(end, runs[runs.length - 1].at + after)]];

/** One number after each run that passes the test: for files that have many samples and messages on a line. */
const following =
  (test: (run: Run) => boolean): Rule =>
  ({ end, runs }) =>
    runs.filter((run) => run.at < end && test(run)).map(({ at }) => [at, at + 1]);

const wholePixelsStay: Rule = (line, channels) => {
  const { start, end, runs } = line;
  return around((runs[0].at - start) % channels, (end - runs[runs.length - 1].at) % channels)(line, channels);
};

const afterLabel: Rule = (line, channels) => around(0, +line.runs[line.runs.length - 1].isLabel)(line, channels);

/** A program prints the same message again and again, so one rule must serve for all lines. The likeliest are first. */
export const allRules = (): Rule[] => [
  around(Infinity, Infinity),
  () => [],
  around(0, Infinity),
  following(({ isLabel }) => isLabel),
  afterLabel,
  wholePixelsStay,
  ...[0, 1, 2].flatMap((before) => [1, 0, 2, 3].map((after) => around(before, after))),
  following(() => true),
];

export function textInRaster(body: Uint8Array, at: number, bodyStart: number): Finding {
  const message = `Text such as ${quoteLine(body, at)} stands among or after the samples; print messages to standard error, and do not redirect that into the file`;
  return found('TEXT_IN_RASTER', bodyStart + at, message);
}
