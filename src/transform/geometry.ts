import type { Filter, Region, Resize } from './public-types.js';

/** What a resize comes to for one image: the part of it that is used, and the size that this gets. */
export interface Fitting {
  region: Region;
  width: number;
  height: number;
  filter: Filter;
}

interface Size {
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

function outputSize(source: Size, { width = Infinity, height = Infinity, fit }: Resize): Size {
  const isWidthBound = isWiderThan(source, { width, height });
  if (fit === 'inside') {
    return isWidthBound
      ? withWidth(source, Math.min(width, source.width))
      : withHeight(source, Math.min(height, source.height));
  }
  if (height === Infinity) return withWidth(source, width);
  return width === Infinity ? withHeight(source, height) : { width, height };
}

/** The largest centred region of the source that has the aspect of `box`. */
function centredRegion(source: Size, box: Size): Region {
  const { width, height } = isWiderThan(source, box) ? withHeight(box, source.height) : withWidth(box, source.width);
  return { left: Math.floor((source.width - width) / 2), top: Math.floor((source.height - height) / 2), width, height };
}

export function fitTo(source: Size, resize: Resize): Fitting {
  const { width, height } = outputSize(source, resize);
  const cutsSides = resize.fit === 'cover' && resize.width !== undefined && resize.height !== undefined;
  const region = cutsSides
    ? centredRegion(source, { width, height })
    : { left: 0, top: 0, width: source.width, height: source.height };
  const grows = width > region.width || height > region.height;
  return { region, width, height, filter: resize.filter ?? (grows ? 'bilinear' : 'area') };
}
