// The small picture that `show` draws, in a range that makes it visible.

import type { Routine } from '../internal/files.js';
import {
  type FoundRanges,
  fitTo,
  type Header,
  hasNegativeWeights,
  type ImageSource,
  isFloat,
  Pipeline,
  type Pixels,
  type Range,
  type TransformSettings,
  transform,
  WatchedCrop,
} from '../internal/pictures.js';
import { countNonFinite, describeRange } from './text.js';

export interface Preview {
  /** 8-bit RGBA. */
  picture: Pixels;
  notes: string[];
}

const SHOWN = { type: 'uint8', color: 'rgba' } as const;
/** Deep samples that stay below this share of maxval look black. */
const DIM_SHARE = 1 / 8;
/** A value is a marker if all others take less than this share of the range that it makes. */
const MARKED_SHARE = 1 / 4;

/** True if samples in this range would be clipped, or look black. */
function isHidden({ magic, maxval }: Header, [low, high]: Range): boolean {
  return low < high && (isFloat(magic) ? low < 0 || high > 1 : high < maxval * DIM_SHARE);
}

/** The robust range, without a patch of one value that lies far from all others, such as 65535 for "no depth". */
function pastMarkers({ extremes, robustWithout }: FoundRanges): Range {
  const robust = robustWithout();
  for (const end of [1, 0]) {
    // Holes of 0 are black in any range.
    if (robust[end] !== extremes[end] || robust[end] === 0) continue;
    const [low, high] = robustWithout(robust[end]);
    if (low < high && high - low < (robust[1] - robust[0]) * MARKED_SHARE) return [low, high];
  }
  return robust;
}

/** The range in which to show an image, if not in its own. */
function rangeToShow(header: Header, ranges: FoundRanges): Range | undefined {
  const { extremes } = ranges;
  const robust = pastMarkers(ranges);
  const range = robust[0] < robust[1] ? robust : extremes;
  return isHidden(header, extremes) || isHidden(header, range) ? range : undefined;
}

function* readAll(watched: WatchedCrop, changes: Partial<TransformSettings>): Routine<Pixels> {
  const pixels = yield* new Pipeline(watched.source, { ...watched.settings, ...changes }).readAll();
  yield* watched.finish();
  return pixels;
}

/** For a deep image with no range given. It is made small in the file's own numbers while its range is being found. */
function* previewInOwnRange(watched: WatchedCrop, header: Header): Routine<Preview> {
  const { source, settings } = watched;
  const { noData, background } = settings;
  const ranges = watched.watchRanges();
  // Padding and the background must wait for the range.
  const { columns, rows, filter, canvas } = fitTo(source.shape, settings.resize ?? { width: source.shape.width });
  const resize = canvas ? { width: columns.length, height: rows.length, filter } : settings.resize;
  const small = yield* readAll(watched, { resize, background: undefined });

  const found = rangeToShow(header, ranges());
  const notes = found ? [`Showing the range ${describeRange(found)} as black to white; --range sets another`] : [];
  // Only with a range are missing pixels filled in.
  const range = found ?? (noData === undefined ? undefined : [0, header.maxval]);
  // `noData` is for one channel. In colour, NaN is what comes out black.
  const hasInfinities = small.data.includes(Infinity);
  if (hasInfinities) small.data = small.data.map((sample) => (sample === Infinity ? Number.NaN : sample));
  // A file is read again, so that a stray sample is clamped before it is averaged. A pipe's small picture must do.
  if (found && source.rewind && !hasInfinities) {
    source.rewind();
    return { picture: yield* readAll(watched, { ...SHOWN, range }), notes };
  }
  const padding = canvas && ({ width: canvas.width, height: canvas.height, fit: 'contain' } as const);
  return { picture: transform(small, { ...SHOWN, range, noData, background, resize: padding }), notes };
}

function* previewAsAsked(watched: WatchedCrop): Routine<Preview> {
  const { range, background } = watched.settings;
  // Alpha and inks keep the file's precision to the end, unless the samples are changed anyway.
  const small = yield* readAll(watched, (range ?? background) === undefined ? {} : SHOWN);
  return { picture: transform(small, SHOWN), notes: [] };
}

export function* preview(source: ImageSource, header: Header, given: TransformSettings): Routine<Preview> {
  const hasFloats = isFloat(header.magic);
  const picksRange = !given.range && (hasFloats || header.maxval > 255);
  const hidesNonFinite = picksRange && hasFloats && header.channels === 1 && !hasNegativeWeights(given.resize?.filter);
  const noData = given.noData ?? (hidesNonFinite ? Number.NaN : undefined);
  const watched = new WatchedCrop(source, { ...given, noData });
  const statistics = hasFloats ? watched.watchStatistics() : undefined;
  const { picture, notes } = yield* picksRange ? previewInOwnRange(watched, header) : previewAsAsked(watched);
  const nonFinite = statistics && countNonFinite(watched.source.shape, statistics());
  const areMissing = picksRange || noData !== undefined;
  if (nonFinite) notes.push(areMissing ? `${nonFinite}; such samples are shown as missing` : nonFinite);
  return { picture, notes };
}
