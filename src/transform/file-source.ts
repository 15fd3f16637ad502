import { remaining } from '../cursor.js';
import type { Settings } from '../options.js';
import type { Raster } from '../raster/raster.js';
import type { ImageReader } from '../readers/image-reader.js';
import { describeRaster } from './bytes-source.js';
import { hold } from './hold.js';
import type { ImageSource } from './types.js';

/** The rows of the image whose header a reader has just read. */
export function readerSource(reader: ImageReader, settings: Settings): ImageSource {
  const { input } = reader;
  return {
    ...describeRaster(reader.raster as Raster, settings),
    input: remaining(input) ? input.bytes : undefined,
    read: (count, sink) => reader.feedRows(count, sink),
    prepare: (bytes) => reader.prepare(bytes),
    ...(input.length === undefined ? { hold } : { rewind: () => reader.rewind() }),
  };
}
