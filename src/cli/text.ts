import type { ChannelStatistics } from '../transform/public-types.js';
import type { Header, Shape } from '../types.js';

/** Spells out what could steer a terminal or reorder a line, or is no text. The result is still valid inside a JSON string. */
export function escapeControls(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Surrogate}\u2028-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function countOf(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** The start of a sentence that says how many samples are not finite, if any are. */
export function countNonFinite(
  { width, height, channels }: Shape,
  statistics: ChannelStatistics[],
): string | undefined {
  const count = statistics.reduce((sum, { nonFinite }) => sum + nonFinite, 0);
  if (count === 0) return undefined;
  return `${count} of ${countOf(width * height * channels, 'sample')} ${count === 1 ? 'is' : 'are'} not finite`;
}

/** Node's message for a failed call, without the call and its paths, which may be those of our hidden folder. */
export function reasonOf(error: unknown): string {
  const { message, syscall } = error as NodeJS.ErrnoException;
  return syscall === undefined ? message : message.split(`, ${syscall}`)[0];
}

export function nameOf(path: string): string {
  return path === '-' ? '(standard input)' : path;
}

/** One line about an image. `index` counts from 0. */
export function describeHeader(path: string, index: number, header: Header): string {
  const { magic, width, height, channels, maxval, tupleType, scale, comments } = header;
  const range = scale === undefined ? `maxval ${maxval}` : `float, scale ${scale}`;
  const facts = [`${magic} ${width}x${height}`, tupleType, countOf(channels, 'channel'), range].filter(Boolean);
  const notes = comments.map((comment) => ` # ${comment}`).join('');
  return `${nameOf(path)}${index ? ` (image ${index + 1})` : ''}: ${facts.join(', ')}${notes}`;
}

export const RECOVER_REMEDY = "'convert --recover' repairs it, or keeps what can be read";

/** The library's remedies name its options. These are the flags that stand for them. */
const FLAGS: readonly [RegExp, string][] = [
  [/mode 'recover' keeps what can be read/, RECOVER_REMEDY],
  [/repair\(\) can find the cause/, "'convert --recover' tries to repair it"],
  [/byteOrder '(\w+)'/g, '--byte-order $1'],
  [/write PAM/, 'use --to pam'],
  [/choose some with color$/, 'choose some with --color'],
  [/^crop \(/, '--crop ('],
  [/range '(auto|robust)'/, '--range $1'],
  [/resize\.shortSide/, '--short-side'],
  [/^noData/, '--no-data'],
  [/^background has 3 numbers/, '--background has a colour'],
  [/maxBytes/g, '--max-bytes'],
  [/maxHeaderBytes/, '--max-header-bytes'],
  [/(, or|;) read by rows$/, ''],
  [/use color 'stored'$/, 'only PAM holds it as it is'],
  [/use 'pam', or /, 'use --to pam, or '],
  [/convert the image to color '(\w+)' first$/, 'add --color $1'],
];

export function withFlags(message: string): string {
  return FLAGS.reduce((text, [pattern, flag]) => text.replace(pattern, flag), message);
}
