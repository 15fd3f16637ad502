import { encode } from 'pnm-wasm';
import { sphere } from '../sphere.js';

const color = (size: number, turn: number = 0): Uint8Array<ArrayBuffer> =>
  encode(sphere({ size, channels: 3, maxval: 255, turn }), { comments: ['A shaded sphere, lit from one side'] });

function dim(): Uint8Array<ArrayBuffer> {
  const image = sphere({ size: 128, channels: 1, maxval: 900 });
  return encode({ ...image, maxval: 4095 }, { comments: ['12 bits, underexposed'] });
}

/** The parts of each built-in file. */
export const SAMPLES: Record<string, () => Uint8Array<ArrayBuffer>[]> = {
  'sphere.ppm': () => [color(256)],
  'dim-12-bit.pgm': () => [dim()],
  'float.pfm': () => [encode(sphere({ size: 128, channels: 3, isFloat: true }))],
  'eight-frames.ppm': () => Array.from({ length: 8 }, (_, frame) => color(64, frame / 8)),
  'cut-short.ppm': () => [color(256).subarray(0, 130000)],
};
