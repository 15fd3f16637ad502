// What a conversion would lose, or has distorted.

import type { Shape } from '../../index.js';
import type { Encoding, Losses, Remark, TransformSettings } from '../../internal/index.js';
import { describeNonFinite, describeRange } from '../text.js';
import { fitsPng } from './formats.js';

/** For `--keep-depth`, which promises the same numbers back. */
export function checkDepth({ maxval }: Shape, { range }: TransformSettings, { keepDepth }: Encoding): void {
  if (!keepDepth || range || fitsPng(maxval)) return;
  const full = maxval > 255 ? 65535 : 255;
  const remedy = `to keep the counts, use --range 0,${full} --maxval ${full} in place of --keep-depth, or --to pam`;
  throw new RangeError(`PNG cannot record maxval ${maxval}; ${remedy}`);
}

export function describeLosses(
  losses: Losses,
  { channels }: Shape,
  settings: TransformSettings,
  { to }: Encoding,
): Remark[] {
  const remarks: Remark[] = [];
  const warn = (problem: string, remedy?: string): void => {
    remarks.push({ label: 'warning', problem, remedies: remedy ? [remedy] : [] });
  };
  if (losses.nonFinite > 0) {
    const count = describeNonFinite(losses.nonFinite, losses.samples);
    const effect =
      to === 'pfm' ? 'they spoil the pixels that they lie under' : '+Infinity becomes white, and the others black';
    if (settings.noData !== undefined) remarks.push({ label: 'note', problem: `${count}, and count as missing` });
    else warn(`${count}: ${effect}`, channels === 1 ? '--no-data nan treats them as missing' : undefined);
  }
  if (losses.clipped) {
    const problem = `The floats run from ${describeRange(losses.clipped)}, and those outside 0 to 1 are clipped`;
    warn(problem, '--range auto keeps them all, and --range robust all but a few strays');
  }
  return remarks;
}
