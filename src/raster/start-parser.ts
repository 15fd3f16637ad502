import { isPlain, rasterBytes } from '../header/magic.js';
import type { SampleSink } from '../strips/types.js';
import type { Engine } from '../wasm/engine.js';
import { CrLfParser } from './crlf-parser.js';
import { PlainParser } from './plain-parser.js';
import type { Raster, RasterParser } from './raster.js';
import { RawParser } from './raw-parser.js';

/** The raster for `count` rows from the `first` on. With no sink they are skipped. */
export function startParser(
  engine: Engine,
  raster: Raster,
  first: number,
  count: number,
  sink?: SampleSink,
): RasterParser {
  if (isPlain(raster.header)) return new PlainParser(engine, raster, first, count, sink);
  const parser = new RawParser(raster, first, count, sink);
  return raster.isExpanded ? new CrLfParser(parser, raster, raster.start + rasterBytes(raster.header, first)) : parser;
}
