import { type Cursor, positionOf, remaining } from '../cursor.js';
import { settleLineEnds } from '../decode/line-ends.js';
import { openInput, scanFrame } from '../decode/open.js';
import { reportTrailer } from '../decode/trailer.js';
import { rasterBytes } from '../header/format.js';
import type { Settings } from '../options.js';
import { type Frame, isBottomUp, layoutOf, reportTruncated } from '../raster/raster.js';
import { startRaster } from '../raster/start.js';
import type { Steps } from '../streams/inbox.js';
import type { Image, Shape } from '../types.js';
import { engineFor } from '../wasm/engine.js';
import type { Source } from './types.js';

/** What an image says about the file that it came from. */
export type FileFacts = Pick<Image, 'header' | 'bytesRead' | 'warnings'>;

export function factsOf({ header, report }: Frame, cursor: Cursor): FileFacts {
  return { header, bytesRead: report.locate(positionOf(cursor)), warnings: report.warnings };
}

export function describeFrame(frame: Frame, settings: Settings): Omit<Source, 'read'> {
  const { width, height, channels, maxval, tupleType } = frame.header;
  const shape: Shape = { width, height, channels, maxval, tupleType };
  const offset = frame.report.locate(frame.start);
  return { shape, layout: layoutOf(frame, settings), bottomUp: isBottomUp(frame, settings), offset };
}

/** Runs steps that have all of their input at hand. */
export function runAtOnce<Result>(steps: Steps<Result>): Result {
  return steps.next().value as Result;
}

/** Lends the rows of the first image of a whole input, and then looks at what follows them. */
export function withBytes<Result>(
  input: Uint8Array,
  settings: Settings,
  use: (source: Source) => Steps<Result>,
): [Result, FileFacts] {
  const cursor = openInput(input);
  const frame = scanFrame(cursor, settings);
  let [row, isBroken] = [0, false];
  const source: Source = {
    ...describeFrame(frame, settings),
    input,
    rewind() {
      [cursor.at, row, isBroken] = [frame.start, 0, false];
    },
    // biome-ignore lint/correctness/useYield: it never has to ask for bytes
    *prepare() {
      settleLineEnds(frame, cursor);
      if (remaining(cursor) < rasterBytes(frame.header) && settings.mode !== 'recover')
        reportTruncated(frame, cursor.bytes.length);
    },
    // biome-ignore lint/correctness/useYield: nor does this
    *read(count, intake) {
      if (isBroken) return intake?.fillRest();
      const raster = startRaster(engineFor(undefined, input), frame, row, count, intake);
      raster.feed(cursor);
      if (raster.need()) raster.end(cursor);
      row += count;
      isBroken = raster.broken;
    },
  };
  const result = runAtOnce(use(source));
  runAtOnce(source.read(frame.header.height - row));
  const facts = factsOf(frame, cursor);
  reportTrailer(cursor, frame);
  return [result, facts];
}
