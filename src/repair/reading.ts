import type { Header } from '../types.js';
import type { Finding, FindingKind, Fix } from './findings.js';
import type { Picture } from './picture/picture.js';

/** How a raw sample is stored. It is a float if the magic number says so. */
export interface Storage {
  bits: 1 | 8 | 16 | 32 | 64;
  isLittleEndian: boolean;
}

/** One way to read a damaged image. Each kind of fault is a function from a reading to other readings. */
export interface Reading {
  /** Its maxval may be 0, or above 65535. */
  header: Header;
  /** The header's own bytes. */
  head: Uint8Array;
  /** What follows the header, up to the next image or the end. */
  body: Uint8Array;
  /** Where the header and the body begin in the input. */
  start: number;
  bodyStart: number;
  /** No image follows. */
  isLast: boolean;
  /** What this reading takes to be wrong, and puts right. */
  fixes: Fix[];
  /** Only where raw samples are not stored as the header implies. */
  storage?: Storage;
}

/** How the number of samples compares with the header's size, from the likeliest case to the least likely. */
export const LENGTH_FITS = [
  'exact',
  'other height',
  'cut',
  'trailing text',
  'other width',
  'other sample size',
  'by chance',
  'surplus',
] as const;

export type LengthFit = (typeof LENGTH_FITS)[number];

/** A reading whose samples have been counted. */
export interface Proposal {
  reading: Reading;
  fit: LengthFit;
  /** The count of samples proves none of its fixes, so it is used only if the picture supports it. */
  needsPicture: boolean;
  /** Set if the picture cannot confirm it, whatever it shows. */
  doubt?: string;
  picture(): Picture;
  /** Looks at the value of each sample. */
  examine(): Outcome;
}

/** What became of an image. */
export interface Outcome {
  findings: Finding[];
  /** The header that fits the samples. */
  header: Header;
  /** Makes the sound raster. It is called only if that is needed. */
  raster(): Uint8Array;
  /** The file has its samples as text, whatever its magic number says. */
  isText: boolean;
  /** Not one sample was there. */
  isBlank: boolean;
}

export function withFix(reading: Reading, fix: Fix, changes: Partial<Reading> = {}): Reading {
  return { ...reading, ...changes, fixes: [...reading.fixes, fix] };
}

export function hasFix({ fixes }: Reading, kind: FindingKind): boolean {
  return fixes.some((fix) => fix.kind === kind);
}

/** The changes that drop the first bytes of a body. */
export function skipping({ body, bodyStart }: Reading, count: number): Pick<Reading, 'body' | 'bodyStart'> {
  return { body: body.subarray(count), bodyStart: bodyStart + count };
}

export function rowSamplesOf({ header }: Reading): number {
  return header.width * header.channels;
}

/** A fix that clamps or blanks so many of a file's samples does not give the picture that was meant. */
export function isMuch(spoiled: number, all: number): boolean {
  return spoiled >= 2 && spoiled > all / 4;
}
