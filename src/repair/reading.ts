import type { Header } from '../types.js';
import type { Finding } from './findings.js';

/** One way to take an image. Each kind of fault is a function from a reading to other readings. */
export interface Reading {
  /** Its maxval may be above 65535. */
  header: Header;
  /** What follows the header, up to the next image or the end. */
  body: Uint8Array;
  /** Where the header and the body begin in the input. */
  start: number;
  bodyStart: number;
  /** What this reading takes to be wrong. */
  guesses: Finding[];
  /** Raw samples take so many bytes, and not what the header implies. */
  sampleBytes?: number;
}

/** What became of an image. */
export interface Outcome {
  findings: Finding[];
  /** Missing where the body stays as it is. */
  image?: { header: Header; raster: Uint8Array };
  /** Not one sample was there. */
  isBlank?: boolean;
}

export function guessing(reading: Reading, guess: Finding, changes: Partial<Reading>): Reading {
  return { ...reading, ...changes, guesses: [...reading.guesses, guess] };
}

/** The outcome where no guess can be made, so that nothing is fixed. */
export function unfixed(...findings: Finding[]): Outcome {
  return { findings: findings.map((finding) => ({ ...finding, fixed: false })) };
}
