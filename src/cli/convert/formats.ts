import type { Encoding } from '../../internal/index.js';

export const OUTPUT_FORMATS = ['png', 'pbm', 'pgm', 'ppm', 'pnm', 'pam', 'pfm'] as const;

/** Raw PBM, PGM, PPM and PAM files hold any number of images. Others hold one. */
export function holdsOneImage({ to, plain }: Encoding): boolean {
  return to === 'png' || to === 'pfm' || plain === true;
}

/** A PNG records a number of bits, and no other maxval. */
export function fitsPng(maxval: number): boolean {
  return Number.isInteger(Math.log2(maxval + 1));
}
