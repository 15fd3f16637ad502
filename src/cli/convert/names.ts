import { extname, normalize, parse, sep } from 'node:path';
import { type Input, NETPBM_EXTENSION } from '../inputs/find-inputs.js';
import { below } from '../paths.js';
import type { ConvertFlags } from './check-flags.js';

export const LEAST_FRAME_DIGITS = 4;

/** Where an input's output goes, before any numbering of frames. It never leaves --out-dir. */
export function targetOf({ path, name }: Input, { output, outDir = '', fullNames }: ConvertFlags, to: string): string {
  if (output) return output;
  if (!fullNames || path === '-')
    return below(outDir, `${name.replace(NETPBM_EXTENSION, '').replace(/\.png$/i, '')}.${to}`);
  const whole = normalize(path);
  const parts = whole.slice(parse(whole).root.length).split(sep);
  return `${below(outDir, parts.filter((part) => part !== '..').join(sep))}.${to}`;
}

/** The first frame of `a.png` is `a-0001.png`. */
export function frameName(target: string, frame: number, digits: number): string {
  const extension = extname(target);
  const stem = target.slice(0, target.length - extension.length);
  return `${stem}-${`${frame}`.padStart(digits, '0')}${extension}`;
}

/** They have enough digits to sort. */
export function frameNames(target: string, count: number): string[] {
  const digits = Math.max(LEAST_FRAME_DIGITS, `${count}`.length);
  return Array.from({ length: count }, (_, index) => frameName(target, index + 1, digits));
}
