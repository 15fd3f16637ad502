import type { Encoding, Misfit } from '../../internal/index.js';
import { GRAY_CAVEAT } from '../text.js';

export const OUTPUT_FORMATS = ['png', 'pbm', 'pgm', 'ppm', 'pnm', 'pam', 'pfm'] as const;

/** Raw PBM, PGM, PPM and PAM files hold any number of images. Others hold one. */
export function holdsOneImage({ to, plain }: Encoding): boolean {
  return to === 'png' || to === 'pfm' || plain === true;
}

/** A PNG records a number of bits, and no other maxval. */
export function fitsPng(maxval: number): boolean {
  return Number.isInteger(Math.log2(maxval + 1));
}

/** Names all the flags that an image needs to fit a format. */
export function describeMisfit({ format, hasAlpha, color, maxval }: Misfit): string {
  const flags = [hasAlpha && '--background white', color && `--color ${color}`, maxval && `--maxval ${maxval}`];
  const all = flags.filter(Boolean).join(' ');
  const caveat = color === 'gray' ? GRAY_CAVEAT : '';
  if (format === 'pbm') return `PBM holds only black and white; add ${all}${caveat}`;
  return `${format.toUpperCase()} holds no alpha; use --to pam or png, or add ${all} to lay the image over white${caveat}`;
}
