// The `mirror` option, where there is no resize to do that.

import { transformingKernels } from '../generated/transforming.js';
import { keepPixelsWhole, type Plan, pixelsIn, sampleCounter } from '../strips/plan.js';

/** Adds the last stage, which changes left and right within a strip. Its cutter sends a part of a row to the other side. */
export function addMirror(plan: Plan): void {
  const { shape, size } = plan;
  const channels = plan.repeatsGray ? 1 : plan.channels;
  const rowSamples = shape.width * shape.channels;
  const countOf = sampleCounter(plan);
  plan.stages.push((engine, from, to, strip) => {
    // A piece of a very deep pixel counts as one pixel.
    const pixelBytes = Math.min(channels, countOf(strip)) * size;
    transformingKernels(engine).mirrorRows(from, to, pixelsIn(plan, strip) / strip.rows, strip.rows, pixelBytes);
  });
  keepPixelsWhole(plan);
  plan.moveStrip = (strip) => {
    const column = Math.floor((strip.position % rowSamples) / shape.channels);
    const newColumn = shape.width - column - pixelsIn(plan, strip) / strip.rows;
    strip.position += (newColumn - column) * shape.channels;
  };
}
