import type { Region, Resize } from './public-types.js';

type Filter = NonNullable<Resize['filter']>;

/** What a resize comes to for one image: the part of it that is used, and the size that this gets. */
export interface Fitting {
  region: Region;
  width: number;
  height: number;
  filter: Filter;
}

export function fitTo(source: { width: number; height: number }, resize: Resize): Fitting {
  const scaled = (side: number, to: number, from: number): number => Math.max(1, Math.round((side * to) / from));
  const region = { left: 0, top: 0, width: source.width, height: source.height };
  let { width = 0, height = 0 } = resize;
  // The side that decides, where the aspect is kept.
  const isWide = !height || (width > 0 && width * source.height <= height * source.width);
  if (resize.fit === 'inside') {
    [width, height] = isWide ? [Math.min(width, source.width), 0] : [0, Math.min(height, source.height)];
  } else if (resize.fit === 'cover' && width && height) {
    if (isWide) region.width = scaled(source.height, width, height);
    else region.height = scaled(source.width, height, width);
    region.left = Math.floor((source.width - region.width) / 2);
    region.top = Math.floor((source.height - region.height) / 2);
  }
  width ||= scaled(source.width, height, source.height);
  height ||= scaled(source.height, width, source.width);
  const grows = width > region.width || height > region.height;
  return { region, width, height, filter: resize.filter ?? (grows ? 'bilinear' : 'area') };
}

/** A filter along one side. Weights are whole numbers, so that sums are exact; they are divided by their total. */
export interface Axis {
  /** The source pixels that weigh on an output pixel: the first, and the one past the last. */
  span(index: number): [first: number, end: number];
  weight(index: number, source: number): number;
}

/** With `isMirrored`, both sides count from the far end. Only 'nearest' is not the same either way. */
export function axisOf(filter: Filter, from: number, to: number, isMirrored?: boolean): Axis {
  const { abs, ceil, floor, max, min } = Math;
  const centre = (index: number): number => (2 * index + 1) * from;
  if (filter === 'nearest') {
    return {
      span(index) {
        const place = centre(index) / (2 * to);
        const first = isMirrored ? ceil(place) - 1 : floor(place);
        return [first, first + 1];
      },
      weight: () => 1,
    };
  }
  if (filter === 'area') {
    return {
      span: (index) => [floor((index * from) / to), min(from, ceil(((index + 1) * from) / to))],
      weight: (index, source) => min((source + 1) * to, (index + 1) * from) - max(source * to, index * from),
    };
  }
  // Half the triangle's base, where a source pixel is 2 * to wide.
  const reach = 2 * max(from, to);
  return {
    span: (index) => [
      max(0, floor((centre(index) - reach + to) / (2 * to))),
      min(from, ceil((centre(index) + reach - to) / (2 * to))),
    ],
    weight: (index, source) => reach - abs((2 * source + 1) * to - centre(index)),
  };
}
