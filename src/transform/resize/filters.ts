// The filters: which source pixels count toward an output pixel, and how much.
import { reduced } from '../../fractions.js';
import type { Filter } from '../public-types.js';

/** Some pixels along one side. */
export interface Span {
  start: number;
  length: number;
}

/** One side of an image goes from one length to another. The span is the part of the result that is made. */
export interface Scale extends Span {
  from: number;
  to: number;
}

/**
 * Only the ratio of the two lengths matters, so `from` and `to` are in lowest terms here, which gives the smallest weights.
 * Distances are in half steps: a source pixel is `2 * to` wide, and an output pixel `2 * from`.
 */
interface FilterKind {
  /** How far it reaches to each side of a centre: in source pixels when enlarging, and in output pixels when shrinking. */
  radius: number;
  /** The weight of a source pixel whose centre is so far from the output pixel's. */
  weightAt(distance: number, from: number, to: number): number;
}

/** How much the two pixels overlap. */
function overlapAt(distance: number, from: number, to: number): number {
  return Math.min((from + to - distance) / 2, from, to);
}

/** Keys's cubic with a = -0.5. In factors, so that it is exactly 0 at one and at two pixels. */
function cubicAt(distance: number, from: number, to: number): number {
  const place = distance / (2 * Math.max(from, to));
  if (place < 1) return (1 - place) * (1 + place - 1.5 * place * place);
  return -0.5 * (place - 1) * (2 - place) * (2 - place);
}

const FILTERS: Record<Filter, FilterKind> = {
  area: { radius: 0.5, weightAt: overlapAt },
  bilinear: { radius: 1, weightAt: (distance, from, to) => 2 * Math.max(from, to) - distance },
  bicubic: { radius: 2, weightAt: cubicAt },
  nearest: { radius: 0, weightAt: () => 1 },
};

export function filterNames(): Filter[] {
  return Object.keys(FILTERS) as Filter[];
}

/** False for a filter that only picks pixels. */
export function mixesPixels(filter: Filter): boolean {
  return FILTERS[filter].radius > 0;
}

/** A filter is zero at the next pixel's centre. One that reaches further dips below zero there, and can overshoot. */
export function hasNegativeWeights(filter: Filter | undefined): boolean {
  return filter !== undefined && FILTERS[filter].radius > 1;
}

/** A filter along one side. Output pixels count from the first that is made, and source pixels from the first that is read. */
export class Axis {
  /** Equal for axes with equal weights. */
  readonly name: string;
  /** How many output pixels there are. */
  readonly length: number;
  /** The source pixels that are read: all of them, unless only part of the result is made. */
  readonly source: Span;
  /** No output pixel has more source pixels under it than this. */
  readonly mostTaps: number;
  /** No source pixel lies under more output pixels than this when shrinking, nor the reverse when enlarging. */
  readonly overlap: number;
  /** No weight is larger than this. */
  readonly greatestWeight: number;
  /** The weights are whole numbers, so that sums of whole samples are exact. */
  readonly hasWholeWeights: boolean;
  /** Both sides count from the far end, as where rows come bottom first. */
  readonly isBottomUp: boolean;
  readonly #kind: FilterKind;
  readonly #from: number;
  readonly #to: number;
  /** A source pixel counts if its centre is nearer than this. */
  readonly #reach: number;
  /** The centre of the first output pixel, and the way to each next one. */
  readonly #firstCentre: number;
  readonly #step: number;

  /** A `mirror` gives the same output pixels in the opposite order, at no cost. */
  constructor(filter: Filter, scale: Scale, order?: 'bottom-up' | 'mirror') {
    const { numerator: from, denominator: to } = reduced(scale.from, scale.to);
    const { length } = scale;
    const start = order === 'bottom-up' ? scale.to - scale.start - length : scale.start;
    const kind = FILTERS[from === to ? 'nearest' : filter];
    this.name = `${filter} ${scale.from} ${scale.to} ${start} ${length} ${order}`;
    this.length = length;
    this.isBottomUp = order === 'bottom-up';
    this.#kind = kind;
    this.#from = from;
    this.#to = to;
    this.#reach = kind === FILTERS.area ? from + to : Math.max(to, 2 * kind.radius * Math.max(from, to));
    this.mostTaps = Math.min(scale.from, Math.ceil((kind === FILTERS.area ? this.#reach - 1 : this.#reach) / to));
    this.overlap = 2 * Math.max(1, Math.ceil(FILTERS[filter].radius));
    this.greatestWeight = kind.weightAt(0, from, to);
    this.hasWholeWeights = kind !== FILTERS.bicubic;
    this.#firstCentre = (2 * (order === 'mirror' ? start + length - 1 : start) + 1) * from;
    this.#step = order === 'mirror' ? -2 * from : 2 * from;
    this.source = { start: 0, length: scale.from };
    if (length === scale.to) return;
    const first = Math.min(this.first(0), this.first(length - 1));
    this.source = { start: first, length: Math.max(this.end(0), this.end(length - 1)) - first };
  }

  /** The first source pixel under an output pixel. */
  first(index: number): number {
    const place = (this.#centreOf(index) - this.#reach + this.#to) / (2 * this.#to);
    // Between two pixels, 'nearest' must pick the same one from either end.
    const first = this.isBottomUp && this.#kind.radius === 0 ? Math.ceil(place) - 1 : Math.floor(place);
    return Math.max(0, first - this.source.start);
  }

  /** The source pixel past the last. */
  end(index: number): number {
    if (this.#kind.radius === 0) return this.first(index) + 1;
    const end = Math.ceil((this.#centreOf(index) + this.#reach - this.#to) / (2 * this.#to));
    return Math.min(this.source.length, end - this.source.start);
  }

  /** It is still to be divided by the total for that output pixel. */
  weight(index: number, source: number): number {
    const distance = Math.abs((2 * (this.source.start + source) + 1) * this.#to - this.#centreOf(index));
    return this.#kind.weightAt(distance, this.#from, this.#to);
  }

  #centreOf(index: number): number {
    return this.#firstCentre + index * this.#step;
  }
}
