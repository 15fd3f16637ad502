import type { Units } from '../cursor.js';
import { isPlain, rasterBytes } from '../header/format.js';
import type { Samples } from '../types.js';
import { CollapsedRaster } from './collapsed.js';
import { engineFor } from './engine.js';
import { PlainRaster } from './plain-text.js';
import type { Plan } from './plan.js';
import type { Frame, Raster } from './raster.js';
import { RawRaster } from './raw.js';

export interface Output {
  plan: Plan;
  data: Samples;
  /** The file's first row goes last. */
  bottomUp: boolean;
  /** `data` is new, so missing samples need no writing. */
  isZeroed: boolean;
}

/** Which rows to take, and where they go. With no output they are skipped. */
export interface Rows {
  first: number;
  count: number;
  output: Output | undefined;
}

export function startRows(frame: Frame, rows: Rows, input?: Units): Raster {
  const raster = new (isPlain(frame.header) ? PlainRaster : RawRaster)(
    engineFor(rows.output?.data, input),
    frame,
    rows,
  );
  return frame.isExpanded
    ? new CollapsedRaster(raster, frame, frame.start + rasterBytes(frame.header, rows.first))
    : raster;
}
