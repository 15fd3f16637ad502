import { isPlain, rasterBytes } from '../header/format.js';
import type { Intake } from '../strips/types.js';
import type { Engine } from '../wasm/engine.js';
import { CollapsedRaster } from './collapsed.js';
import { PlainRaster } from './plain-text.js';
import type { Frame, Raster } from './raster.js';
import { RawRaster } from './raw.js';

/** The raster for `count` rows from the `first` on. With no intake they are skipped. */
export function startRaster(engine: Engine, frame: Frame, first: number, count: number, intake?: Intake): Raster {
  if (isPlain(frame.header)) return new PlainRaster(engine, frame, first, count, intake);
  const raster = new RawRaster(frame, first, count, intake);
  return frame.isExpanded ? new CollapsedRaster(raster, frame, frame.start + rasterBytes(frame.header, first)) : raster;
}
