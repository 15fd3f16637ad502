import { getSystemErrorMap } from 'node:util';
import type { Header, Step } from '../index.js';
import { countOf, GRAY_CAVEAT, messageOf, type Remark } from '../internal/index.js';

/** Spells out what could steer a terminal or reorder a line. The result is still valid inside a JSON string. */
export function escapeControls(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function describeNonFinite(count: number, samples: number): string {
  return `${count} of ${countOf(samples, 'sample')} ${count === 1 ? 'is' : 'are'} not finite`;
}

/** Why a call to the system failed, without its paths, which may be those of our hidden folder. */
export function reasonOf(error: unknown): string {
  const { message, errno = 0 } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno)?.join(': ') ?? message;
}

export function describeFiles(names: string[]): string {
  return names.length > 1 ? `${names.length} files, ${names[0]} to ${names.at(-1)}` : names[0];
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

/** `maxBytes` is `--max-bytes`, and `resize.shortSide` is `--short-side`. */
function flagOf(option: string): string {
  const name = option.slice(option.indexOf('.') + 1);
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

const ADVICE: Partial<Record<Step['action'], string>> = {
  recover: "'convert --recover' repairs it, or keeps what can be read",
  repair: "'convert --recover' tries to repair it",
  'choose channels': 'choose some with --color',
  'give range': '--range auto keeps them all, and --range 0,1 clamps them',
  'read png': "'convert' and 'show' read it",
};

function inFlags(step: Step): string | undefined {
  if (step.action === 'raise') return `more than ${flagOf(step.option)} (${step.limit}); raise it`;
  if (step.action === 'convert') return `add --color ${step.color}${step.color === 'gray' ? GRAY_CAVEAT : ''}`;
  if (step.action !== 'set') return ADVICE[step.action];
  if (step.option === 'format') return `use --to ${step.value}`;
  return step.option === 'color' ? 'only PAM holds it as it is' : `use ${flagOf(step.option)} ${step.value}`;
}

/** The command's message for a fault. */
export function describeFault({ problem, remedies = [], option }: Omit<Remark, 'label'>): string {
  const text = messageOf({ problem, remedies }, inFlags);
  return option ? `${flagOf(option)} ${text}` : text;
}

export function describeRange(range: number[]): string {
  return range.map((number) => Number(number.toPrecision(6))).join(' to ');
}
