import { fault, misfit } from '../faults.js';
import { MAX_DIMENSION } from '../header/magic.js';
import type { Filter, Region, Resize } from './public-types.js';
import { Axis, type Scale } from './resize/filters.js';

/** What a resize comes to for one image. */
export interface Fitting {
  /** The part of the image that is read. */
  region: Region;
  columns: Scale;
  rows: Scale;
  filter: Filter;
  mirror: boolean;
  /** Set if there is padding: the size of the output, and where the picture lies on it. */
  canvas?: Region;
}

export interface Size {
  width: number;
  height: number;
}

/** `side * to / from`, rounded, and at least 1. */
function scaled(side: number, to: number, from: number): number {
  return Math.max(1, Math.round((side * to) / from));
}

/** The size with the source's aspect, and this width. */
function withWidth(source: Size, width: number): Size {
  return { width, height: scaled(source.height, width, source.width) };
}

function withHeight(source: Size, height: number): Size {
  return { width: scaled(source.width, height, source.height), height };
}

/** True if the source's aspect is at least as wide as the box's. */
function isWiderThan(source: Size, box: Size): boolean {
  return box.width * source.height <= box.height * source.width;
}

/** The size that the source, or the part of it that 'cover' takes, is scaled to. */
function scaledSize(source: Size, { width = Infinity, height = Infinity, shortSide, fit }: Resize): Size {
  if (shortSide !== undefined) {
    const short = Math.min(source.width, source.height);
    return {
      width: Math.floor((shortSide * source.width) / short),
      height: Math.floor((shortSide * source.height) / short),
    };
  }
  const isWidthBound = isWiderThan(source, { width, height });
  if (fit === 'inside') {
    return isWidthBound
      ? withWidth(source, Math.min(width, source.width))
      : withHeight(source, Math.min(height, source.height));
  }
  const keepsAspect = fit === 'contain' || width === Infinity || height === Infinity;
  if (!keepsAspect) return { width, height };
  return isWidthBound ? withWidth(source, width) : withHeight(source, height);
}

/** Where something of the inner size lies in the middle of the outer one. */
function centred(outer: Size, { width, height }: Size): Region {
  return { left: Math.floor((outer.width - width) / 2), top: Math.floor((outer.height - height) / 2), width, height };
}

/** The largest centred region of the source that has the aspect of `box`. */
function coveringRegion(source: Size, box: Size): Region {
  return centred(source, isWiderThan(source, box) ? withHeight(box, source.height) : withWidth(box, source.width));
}

/** Half of a whole number. A half is rounded to even, as Python's `round` does in torchvision. */
function halfToEven(number: number): number {
  return number % 4 === 1 ? Math.floor(number / 2) : Math.ceil(number / 2);
}

function centreCrop(scaled: Size, { width, height }: Size): Region {
  if (width > scaled.width || height > scaled.height) {
    const problem = `makes the image ${scaled.width}x${scaled.height}, so a centre of ${width}x${height} does not fit`;
    throw misfit(fault(problem, 'raise it'), 'resize.shortSide');
  }
  return { left: halfToEven(scaled.width - width), top: halfToEven(scaled.height - height), width, height };
}

function wholeOf({ width, height }: Size): Region {
  return { left: 0, top: 0, width, height };
}

export function fitTo(source: Size, resize: Resize, mirror: boolean = false): Fitting {
  const { width, height, shortSide, fit } = resize;
  const box = width !== undefined && height !== undefined ? { width, height } : undefined;
  const scaled = scaledSize(source, resize);
  const taken = box && fit === 'cover' ? coveringRegion(source, box) : wholeOf(source);
  const made = box && shortSide !== undefined ? centreCrop(scaled, box) : wholeOf(scaled);
  if (made.width > MAX_DIMENSION || made.height > MAX_DIMENSION) {
    const problem = `makes the image ${made.width}x${made.height}, but a side can be at most ${MAX_DIMENSION}`;
    throw misfit(fault(problem, 'ask for a smaller size'), 'resize');
  }
  const grows = scaled.width > taken.width || scaled.height > taken.height;
  const filter = resize.filter ?? (grows ? 'bilinear' : 'area');
  const columns = { from: taken.width, to: scaled.width, start: made.left, length: made.width };
  const rows = { from: taken.height, to: scaled.height, start: made.top, length: made.height };
  const across = new Axis(filter, columns).source;
  const down = new Axis(filter, rows).source;
  const region = {
    left: taken.left + across.start,
    top: taken.top + down.start,
    width: across.length,
    height: down.length,
  };
  const isPadded = box && fit === 'contain' && (scaled.width < box.width || scaled.height < box.height);
  const canvas = isPadded ? { ...centred(box, scaled), ...box } : undefined;
  // An odd column of padding changes sides too.
  if (canvas && mirror) canvas.left = canvas.width - scaled.width - canvas.left;
  return { region, columns, rows, filter, mirror, canvas };
}

export function outputSizeOf({ columns, rows, canvas }: Fitting): Size {
  return canvas ?? { width: columns.length, height: rows.length };
}

/** A second pass must save this many times its cost. */
const WORTH_TWO_PASSES = 4;

function unscaled(length: number): Scale {
  return { from: length, to: length, start: 0, length };
}

/** A resize of the columns and then one of the rows, if the image gets so much taller and narrower that they pay. */
export function columnsFirst(fitting: Fitting): [Fitting, Fitting] | undefined {
  const { region, columns, rows } = fitting;
  const inOnePass = rows.length * region.width;
  const inTwoPasses = region.height * region.width + rows.length * columns.length;
  if (inOnePass <= inTwoPasses * WORTH_TWO_PASSES) return undefined;
  return [
    { ...fitting, rows: unscaled(region.height) },
    { ...fitting, columns: unscaled(columns.length), mirror: false },
  ];
}
