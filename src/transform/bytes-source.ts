import { type Cursor, positionOf, remaining } from '../cursor.js';
import { openInput, scanRaster } from '../decode/read-header.js';
import { reportTrailer } from '../decode/trailer.js';
import { rasterBytes } from '../header/magic.js';
import type { Settings } from '../options.js';
import { settleLineEnds } from '../raster/crlf.js';
import { isBottomUp, layoutOf, type Raster, reportTruncated } from '../raster/raster.js';
import { startParser } from '../raster/start-parser.js';
import type { Steps } from '../streams/input-buffer.js';
import type { Image, Shape } from '../types.js';
import { engineFor } from '../wasm/engine.js';
import type { ImageSource } from './types.js';

/** What an image says about the file that it came from. */
export type FileFacts = Pick<Image, 'header' | 'bytesRead' | 'warnings'>;

export function factsOf({ header, report }: Raster, cursor: Cursor): FileFacts {
  return { header, bytesRead: report.locate(positionOf(cursor)), warnings: report.warnings };
}

export function describeRaster(raster: Raster, settings: Settings): Omit<ImageSource, 'read'> {
  const { width, height, channels, maxval, tupleType } = raster.header;
  const shape: Shape = { width, height, channels, maxval, tupleType };
  const offset = raster.report.locate(raster.start);
  return { shape, layout: layoutOf(raster, settings), bottomUp: isBottomUp(raster, settings), offset };
}

/** Runs steps that have all of their input at hand. */
export function runAtOnce<Result>(steps: Steps<Result>): Result {
  return steps.next().value as Result;
}

/** Lends the rows of the first image of a whole input, and then looks at what follows them. */
export function withBytes<Result>(
  input: Uint8Array,
  settings: Settings,
  use: (source: ImageSource) => Steps<Result>,
): [Result, FileFacts] {
  const cursor = openInput(input);
  const raster = scanRaster(cursor, settings);
  let [row, isBroken] = [0, false];
  const source: ImageSource = {
    ...describeRaster(raster, settings),
    input,
    rewind() {
      [cursor.at, row, isBroken] = [raster.start, 0, false];
    },
    // biome-ignore lint/correctness/useYield: it never has to ask for bytes
    *prepare() {
      settleLineEnds(raster, cursor);
      if (remaining(cursor) < rasterBytes(raster.header) && settings.mode !== 'recover')
        reportTruncated(raster, cursor.bytes.length);
    },
    // biome-ignore lint/correctness/useYield: nor does this
    *read(count, sink) {
      if (isBroken) return sink?.fillRest();
      const parser = startParser(engineFor(undefined, input), raster, row, count, sink);
      parser.feed(cursor);
      if (parser.need()) parser.end(cursor);
      row += count;
      isBroken = parser.broken;
    },
  };
  const result = runAtOnce(use(source));
  runAtOnce(source.read(raster.header.height - row));
  const facts = factsOf(raster, cursor);
  reportTrailer(cursor, raster);
  return [result, facts];
}
