import { remaining } from '../cursor.js';
import type { Settings } from '../options.js';
import { floatOriginOf, isBottomUp, layoutOf } from '../raster/raster.js';
import type { RowReader } from '../readers/row-reader.js';
import type { ImageSource } from './types.js';

/** The rows of an image whose header has just been read. */
export function fileSourceOf(rows: RowReader, settings: Settings): ImageSource {
  const { input, raster } = rows;
  const { width, height, channels, maxval, tupleType } = raster.header;
  return {
    shape: { width, height, channels, maxval, tupleType },
    layout: layoutOf(raster, settings),
    bottomUp: isBottomUp(raster),
    floatOrigin: floatOriginOf(raster),
    offset: raster.report.locate(raster.start),
    input: remaining(input) > 0 ? input.bytes : undefined,
    read: (count, sink) => rows.feedRows(count, sink),
    prepare: (bytes) => rows.prepare(bytes),
    rewind: input.canSeek ? () => rows.rewind() : undefined,
    isBlocking: input.isBlocking,
    isSlowToReread: input.length === undefined,
  };
}
