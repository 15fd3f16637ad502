import type { Samples } from '../../types.js';
import { decodingKernels } from '../../wasm/decoding.js';
import type { Engine } from '../../wasm/engine.js';
import { otherScratch } from '../loop.js';
import type { Plan } from '../plan.js';
import type { Destination } from '../types.js';
import { openArray } from './interleaved.js';

/** An array of one whole channel after another. */
export function planarDestination(engine: Engine, plan: Plan, data: Samples): Destination {
  const { size, group, channels, recolors, repeatsGray } = plan;
  const [copy, address] = openArray(engine, data);
  const { splitPlanes } = decodingKernels(engine);
  const planeBytes = data.byteLength / channels;
  return {
    put(from, { samples, position }) {
      const pixels = Math.ceil(samples / group);
      const length = pixels * size;
      // A piece of a very deep pixel has only some of the planes.
      const planes = recolors ? channels : samples / pixels;
      const target = (position % group) * planeBytes + Math.floor(position / group) * size;
      if (address && !repeatsGray) return splitPlanes(from, address + target, pixels, planes, size, planeBytes);
      const split = otherScratch(from);
      if (!repeatsGray) splitPlanes(from, split, pixels, planes, size, length);
      for (let plane = 0; plane < planes; plane++) {
        copy(engine.bytes, repeatsGray ? from : split + plane * length, length, target + plane * planeBytes);
      }
    },
  };
}
