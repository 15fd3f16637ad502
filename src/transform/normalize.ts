import { transformingKernels } from '../generated/transforming.js';
import { keepPixelsWhole, PIXEL_PIECE, type Plan, sampleCounter } from '../strips/plan.js';
import { TABLE } from '../wasm/constants.js';
import type { Normalize } from './public-types.js';

/** One number for all channels, or one for each. */
function numbersFor(name: string, given: number | ArrayLike<number>, channels: number): ArrayLike<number> {
  if (typeof given === 'number') return [given];
  if (given.length === channels) return given;
  throw new RangeError(`normalize.${name} has ${given.length} numbers, but the image has ${channels} channels`);
}

export function numbersOf(
  { mean, std }: Normalize,
  channels: number,
): Record<'means' | 'deviations', ArrayLike<number>> {
  return { means: numbersFor('mean', mean, channels), deviations: numbersFor('std', std, channels) };
}

/** Adds the stage that follows `type` and `color`. */
export function addNormalize(plan: Plan, normalize: Normalize): void {
  const { channels, changesChannels } = plan;
  const { means, deviations } = numbersOf(normalize, channels);
  const countOf = sampleCounter(plan);
  const period = Math.min(channels, PIXEL_PIECE);
  // Each list goes on for three numbers past its period, so that the kernel can load four from any place in it.
  const length = period + 3;
  plan.stages.push((engine, from, to, strip) => {
    const table = new Float32Array(engine.buffer, TABLE, length * 2);
    // Only a piece of a very deep pixel starts past the first channel.
    const first = changesChannels ? 0 : strip.position % channels;
    for (let index = 0; index < length; index++) {
      table[index] = means[(first + index) % means.length];
      table[length + index] = deviations[(first + index) % deviations.length];
    }
    transformingKernels(engine).normalize(from, to, countOf(strip), period);
  });
  keepPixelsWhole(plan);
}
