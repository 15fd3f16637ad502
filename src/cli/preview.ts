// The small picture that `show` draws, in a range that makes it visible.
import { isFloat } from '../header/magic.js';
import type { Steps } from '../streams/input-buffer.js';
import { RobustSearch, searchExtremes } from '../transform/find-range.js';
import { fitTo } from '../transform/geometry.js';
import type { TransformSettings } from '../transform/options.js';
import { Pipeline } from '../transform/pipeline.js';
import type { Range } from '../transform/range.js';
import { startTallies } from '../transform/statistics.js';
import { transform } from '../transform/transform.js';
import type { ImageSource } from '../transform/types.js';
import type { Header, Pixels } from '../types.js';
import { engineFor } from '../wasm/engine.js';
import { describeRange, WatchedCrop } from './reading/watch.js';
import { countNonFinite } from './text.js';

export interface Preview {
  /** 8-bit RGBA. */
  picture: Pixels;
  notes: string[];
}

const SHOWN = { type: 'uint8', color: 'rgba' } as const;
/** Deep samples that stay below this share of maxval look black. */
const DIM_SHARE = 1 / 8;

/** True if samples in this range would be clipped, or look black. */
function isHidden({ magic, maxval }: Header, [low, high]: Range): boolean {
  return low < high && (isFloat(magic) ? low < 0 || high > 1 : high < maxval * DIM_SHARE);
}

/** Watches an image, and gives a function that says afterwards in which range to show it, if not in its own. */
function watchForRange(watched: WatchedCrop, header: Header): () => Range | undefined {
  const { source, settings } = watched;
  const extremes = searchExtremes(source, engineFor(), settings.noData);
  const robust = new RobustSearch(source, engineFor(), settings.noData);
  watched.watchers.push(extremes.sink, robust.sink);
  return () => {
    const inner = robust.result();
    const range = inner[0] < inner[1] ? inner : extremes.result();
    return isHidden(header, extremes.result()) || isHidden(header, range) ? range : undefined;
  };
}

/** Watches an image of floats, and gives a function that says afterwards how many are not finite. */
function watchFloats(watched: WatchedCrop): () => string | undefined {
  const tallies = startTallies(watched.source, engineFor());
  watched.watchers.push(tallies.sink);
  return () => countNonFinite(watched.source.shape, tallies.result());
}

function* readAll(watched: WatchedCrop, changes: Partial<TransformSettings>): Steps<Pixels> {
  const pixels = yield* new Pipeline(watched.source, { ...watched.settings, ...changes }).readAll();
  yield* watched.finish();
  return pixels;
}

/** For a deep image with no range given. It is made small in the file's own numbers while its range is being found. */
function* previewInOwnRange(watched: WatchedCrop, header: Header): Steps<Preview> {
  const { source, settings } = watched;
  const { noData, background } = settings;
  const rangeOf = watchForRange(watched, header);
  // Padding and the background must wait for the range.
  const { columns, rows, filter, canvas } = fitTo(source.shape, settings.resize ?? { width: source.shape.width });
  const resize = canvas ? { width: columns.length, height: rows.length, filter } : settings.resize;
  const small = yield* readAll(watched, { resize, background: undefined });

  const found = rangeOf();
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

function* previewAsAsked(watched: WatchedCrop): Steps<Preview> {
  const { range, background } = watched.settings;
  // Alpha and inks keep the file's precision to the end, unless the samples are changed anyway.
  const small = yield* readAll(watched, (range ?? background) === undefined ? {} : SHOWN);
  return { picture: transform(small, SHOWN), notes: [] };
}

export function* preview(source: ImageSource, header: Header, given: TransformSettings): Steps<Preview> {
  const hasFloats = isFloat(header.magic);
  const picksRange = !given.range && (hasFloats || header.maxval > 255);
  const hidesNonFinite = picksRange && hasFloats && header.channels === 1 && given.resize?.filter !== 'bicubic';
  const noData = given.noData ?? (hidesNonFinite ? Number.NaN : undefined);
  const watched = new WatchedCrop(source, { ...given, noData });
  const nonFiniteOf = hasFloats ? watchFloats(watched) : undefined;
  const { picture, notes } = yield* picksRange ? previewInOwnRange(watched, header) : previewAsAsked(watched);
  const nonFinite = nonFiniteOf?.();
  const areMissing = picksRange || noData !== undefined;
  if (nonFinite) notes.push(areMissing ? `${nonFinite}; such samples are shown as missing` : nonFinite);
  return { picture, notes };
}
