// The small picture that `show` draws, in a range that makes it visible.

import { isFloat } from '../header/magic.js';
import type { Routine } from '../streams/input-buffer.js';
import { checkCrop } from '../transform/crop.js';
import { fileSourceOf } from '../transform/file-source.js';
import { fitTo, outputSizeOf, type Size } from '../transform/geometry.js';
import type { TransformSettings } from '../transform/options.js';
import { Pipeline } from '../transform/pipeline.js';
import type { Range } from '../transform/range.js';
import { hasNegativeWeights } from '../transform/resize/filters.js';
import { transform } from '../transform/transform.js';
import type { ImageSource } from '../transform/types.js';
import type { Header, Pixels } from '../types.js';
import type { OpenImage } from './open-image.js';
import { visibleRange } from './visible-range.js';
import { countNonFinite, type SampleCounts, WatchedCrop } from './watched-crop.js';

interface Drawn {
  /** 8-bit RGBA. */
  picture: Pixels;
  /** Set where a range was chosen to make it visible. */
  range?: Range;
}

export type Preview = Drawn & SampleCounts & { hidesNonFinite: boolean };

/** How much a picture of this size must be scaled to fit the terminal. */
export type ZoomFor = (size: Size) => number;

const SHOWN = { type: 'uint8', color: 'rgba' } as const;

function* readAll(watched: WatchedCrop, changes: Partial<TransformSettings>): Routine<Pixels> {
  const pixels = yield* new Pipeline(watched.source, { ...watched.settings, ...changes }).readAll();
  yield* watched.finish();
  return pixels;
}

/** For a deep image with no range given. It is made small in the file's own numbers while its range is being found. */
function* previewInOwnRange(watched: WatchedCrop, header: Header): Routine<Drawn> {
  const { source, settings } = watched;
  const { noData, background } = settings;
  const ranges = watched.watchRanges();
  // Padding and the background must wait for the range.
  const { columns, rows, filter, canvas } = fitTo(source.shape, settings.resize ?? { width: source.shape.width });
  const resize = canvas ? { width: columns.length, height: rows.length, filter } : settings.resize;
  const small = yield* readAll(watched, { resize, background: undefined });

  const found = visibleRange({ maxval: header.maxval, ...ranges() });
  // Only with a range are missing pixels filled in, and floats clamped.
  const range = found ?? (noData === undefined && !isFloat(header.magic) ? undefined : [0, header.maxval]);
  // `noData` is for one channel. In colour, NaN is what comes out black.
  const hasInfinities = small.data.includes(Infinity);
  if (hasInfinities) small.data = small.data.map((sample) => (sample === Infinity ? Number.NaN : sample));
  // A file is read again, so that a stray sample is clamped before it is averaged. A pipe's small picture must do.
  if (found && source.rewind && !hasInfinities) {
    source.rewind();
    return { picture: yield* readAll(watched, { ...SHOWN, range }), range: found };
  }
  const padding = canvas && ({ width: canvas.width, height: canvas.height, fit: 'contain' } as const);
  return { picture: transform(small, { ...SHOWN, range, noData, background, resize: padding }), range: found };
}

function* previewAsAsked(watched: WatchedCrop): Routine<Drawn> {
  const { range, background } = watched.settings;
  // Alpha and inks keep the file's precision to the end, unless the samples are changed anyway.
  const small = yield* readAll(watched, (range ?? background) === undefined ? {} : SHOWN);
  return { picture: transform(small, SHOWN) };
}

/** The settings, with one resize that does what the user asked for and then fits the terminal. */
function fitted(source: ImageSource, settings: TransformSettings, zoomFor: ZoomFor): TransformSettings {
  const crop = checkCrop(source, settings.crop);
  const fitting = fitTo(crop, settings.resize ?? { width: crop.width });
  const asked = outputSizeOf(fitting);
  const zoom = zoomFor(asked);
  if (zoom === 1 && settings.resize?.shortSide) return settings;
  const width = Math.max(1, Math.round(asked.width * zoom));
  const height = Math.max(1, Math.round(asked.height * zoom));
  const { region, canvas, columns } = fitting;
  const filter = settings.resize?.filter ?? (Math.round(columns.length * zoom) > region.width ? 'nearest' : 'area');
  return {
    ...settings,
    crop: { ...region, left: crop.left + region.left, top: crop.top + region.top },
    resize: { width, height, filter, fit: canvas && 'contain' },
  };
}

function* preview(source: ImageSource, header: Header, asked: TransformSettings, zoomFor: ZoomFor): Routine<Preview> {
  const given = fitted(source, asked, zoomFor);
  const hasFloats = isFloat(header.magic);
  const picksRange = !given.range && (hasFloats || header.maxval > 255);
  const skipsNonFinite = picksRange && hasFloats && header.channels === 1 && !hasNegativeWeights(given.resize?.filter);
  const noData = given.noData ?? (skipsNonFinite ? Number.NaN : undefined);
  const watched = new WatchedCrop(source, { ...given, noData });
  const statistics = hasFloats ? watched.watchStatistics() : undefined;
  const drawn = yield* picksRange ? previewInOwnRange(watched, header) : previewAsAsked(watched);
  const counts = countNonFinite(watched.source.shape, statistics?.() ?? []);
  return { ...drawn, ...counts, hidesNonFinite: picksRange || noData !== undefined };
}

export function previewOf({ reader, run, header, settings }: OpenImage, zoomFor: ZoomFor): Promise<Preview> {
  return run(preview(fileSourceOf(reader, settings), header, settings, zoomFor));
}
