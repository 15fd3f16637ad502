import { PIXEL_PIECE, type Target } from '../strips/plan.js';
import { TABLE } from '../wasm/constants.js';
import { transformingKernels } from '../wasm/transforming.js';
import type { Normalize } from './public-types.js';

/** The stage that follows `type` and `color`. */
export function normalizeBy(normalize: Normalize): Target['finish'] {
  return ({ channels, shape, recolors }) => {
    const terms = (['mean', 'std'] as const).map((name) => {
      const given = normalize[name];
      if (typeof given === 'number') return [given];
      if (given.length === channels) return given;
      throw new RangeError(`normalize.${name} has ${given.length} numbers, but the image has ${channels} channels`);
    });
    const period = Math.min(channels, PIXEL_PIECE);
    return (_, from, to, { samples, position }, engine) => {
      const table = new Float32Array(engine.buffer, TABLE, (period + 3) * 2);
      // Only a piece of a very deep pixel starts past the first channel.
      const first = recolors ? 0 : position % channels;
      for (const [row, numbers] of terms.entries()) {
        for (let index = 0; index < period + 3; index++) {
          table[row * (period + 3) + index] = numbers[(first + index) % numbers.length];
        }
      }
      const count = recolors ? Math.ceil(samples / shape.channels) * channels : samples;
      transformingKernels(engine).normalize(from, to, count, period);
    };
  };
}
