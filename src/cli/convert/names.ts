import { extname, normalize, parse, sep } from 'node:path';
import { type Input, NETPBM_EXTENSION } from '../inputs/find-inputs.js';
import { below } from '../paths.js';
import type { ConvertFlags } from './check-flags.js';

const LEAST_FRAME_DIGITS = 4;
const FRAME_DIGITS = [LEAST_FRAME_DIGITS, 5, 6, 7];

/** Where an input's output goes, before any numbering of frames. It never leaves --out-dir. */
export function targetOf({ path, name }: Input, { output, outDir = '', fullNames }: ConvertFlags, to: string): string {
  if (output) return output;
  if (!fullNames || path === '-')
    return below(outDir, `${name.replace(NETPBM_EXTENSION, '').replace(/\.png$/i, '')}.${to}`);
  const whole = normalize(path);
  const parts = whole.slice(parse(whole).root.length).split(sep);
  return `${below(outDir, parts.filter((part) => part !== '..').join(sep))}.${to}`;
}

function withSuffix(target: string, suffix: string): string {
  const extension = extname(target);
  return target.slice(0, target.length - extension.length) + suffix + extension;
}

/** For a picture that `--recover` could not repair. Under its target's name it would pass for a good one. */
export function unrepairedName(target: string): string {
  return withSuffix(target, '.unrepaired');
}

/** The first frame of `a.png` is `a-0001.png`. */
export function frameName(target: string, frame: number, digits: number = LEAST_FRAME_DIGITS): string {
  return withSuffix(target, `-${`${frame}`.padStart(digits, '0')}`);
}

/** The first two names of each way in which a target's frames may have been numbered. */
export function firstFrameNames(target: string): [string, string][] {
  return FRAME_DIGITS.map((digits) => [frameName(target, 1, digits), frameName(target, 2, digits)]);
}

/** The names of so many frames, with enough digits to sort. With `more`, the names that would follow them too. */
export function frameNames(target: string, count: number, more: number = 0): string[] {
  const digits = Math.max(LEAST_FRAME_DIGITS, `${count}`.length);
  return Array.from({ length: count + more }, (_, index) => frameName(target, index + 1, digits));
}
