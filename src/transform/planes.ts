import { meaningOf } from '../header/tuple-type.js';
import { OutputBytes } from '../strips/array-sinks.js';
import { PIXEL_PIECE } from '../strips/plan.js';
import type { Plane, PlaneSink } from '../strips/types.js';
import type { Samples } from '../types.js';
import { FLOAT } from '../wasm/constants.js';
import type { Engine } from '../wasm/engine.js';
import { numbersOf } from './normalize.js';
import type { TransformSettings } from './options.js';
import type { RowSource } from './types.js';

/** The output's planes, if each is just one channel of these rows of floats, perhaps normalised. */
export function planesOf({ shape, layout, bottomUp }: RowSource, settings: TransformSettings): Plane[] | undefined {
  const { color, planar, normalize = { mean: 0, std: 1 } } = settings;
  // No limit has been checked yet, so a header's claim of channels must not become a list.
  if (layout.size !== FLOAT || bottomUp || shape.channels > PIXEL_PIECE) return undefined;
  const colors = meaningOf(shape)?.colors;
  let channels: number[] | undefined;
  if (color === 'stored') channels = [...Array(shape.channels).keys()];
  else if (colors === 1 && color !== 'rgba') channels = color === 'gray' ? [0] : [0, 0, 0];
  else if (colors === 3 && color === 'rgb') channels = [0, 1, 2];
  if (!channels || (!planar && channels.length > 1)) return undefined;
  const { means, deviations } = numbersOf(normalize, channels.length);
  return channels.map((channel, index) => ({
    channel,
    mean: means[index % means.length],
    std: deviations[index % deviations.length],
  }));
}

export function planeSink(engine: Engine, planes: Plane[], data: Samples): PlaneSink {
  const output = new OutputBytes(engine, data);
  const planeBytes = data.byteLength / planes.length;
  let done = 0;
  return {
    planes,
    put(address, gap, length) {
      for (let index = 0; index < planes.length; index++) {
        output.write(engine.bytes, address + index * gap, length, done + index * planeBytes);
      }
      done += length;
    },
  };
}
