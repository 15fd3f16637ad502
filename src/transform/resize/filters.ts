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

/** A filter along one side. Output pixels count from the first that is made, and source pixels from the first that is read. */
export interface Axis {
  /** Equal for axes with equal weights. */
  name: string;
  /** How many output pixels there are. */
  length: number;
  /** Both sides count from the far end, as where rows come bottom first. */
  isBottomUp: boolean;
  /** No output pixel has more source pixels under it than this. */
  mostTaps: number;
  /** No source pixel lies under more output pixels than this when shrinking, nor the reverse when enlarging. */
  overlap: number;
  /** The first source pixel under an output pixel, and the one past the last. */
  first(index: number): number;
  end(index: number): number;
  /** It is still to be divided by the total for that output pixel. */
  weight(index: number, source: number): number;
  /** No weight is larger than this. */
  greatestWeight: number;
  /** The weights are whole numbers, so that sums of whole samples are exact. */
  hasWholeWeights: boolean;
}

type Weighing = Omit<Axis, 'name' | 'length' | 'overlap' | 'isBottomUp'>;

interface FilterKind {
  /** How far it reaches to each side of a centre: in source pixels when enlarging, and in output pixels when shrinking. */
  radius: number;
  weighing(from: number, to: number, isBottomUp: boolean): Weighing;
}

/** With `isBottomUp`, both sides count from the far end. The other filters are the same either way. */
function nearest(from: number, to: number, isBottomUp: boolean): Weighing {
  const first = (index: number): number => {
    const centre = ((2 * index + 1) * from) / (2 * to);
    return isBottomUp ? Math.ceil(centre) - 1 : Math.floor(centre);
  };
  return {
    mostTaps: 1,
    first,
    end: (index) => first(index) + 1,
    weight: () => 1,
    greatestWeight: 1,
    hasWholeWeights: true,
  };
}

/** A source pixel is `to` wide and an output pixel `from`, and the weight is their overlap. */
function area(from: number, to: number): Weighing {
  return {
    mostTaps: Math.ceil((from - 1) / to) + 1,
    first: (index) => Math.floor((index * from) / to),
    end: (index) => Math.ceil(((index + 1) * from) / to),
    weight: (index, source) => Math.min((source + 1) * to, (index + 1) * from) - Math.max(source * to, index * from),
    greatestWeight: Math.min(from, to),
    hasWholeWeights: true,
  };
}

/** A curve around the output pixel's centre. Distances are in half steps, of which a source pixel has `2 * to`. */
function curve(radius: number, heightAt: (distance: number, unit: number) => number): FilterKind {
  const weighing = (from: number, to: number): Weighing => {
    const unit = 2 * Math.max(from, to);
    const reach = radius * unit;
    const centre = (index: number): number => (2 * index + 1) * from;
    return {
      mostTaps: Math.ceil(reach / to),
      first: (index) => Math.max(0, Math.floor((centre(index) - reach + to) / (2 * to))),
      end: (index) => Math.ceil((centre(index) + reach - to) / (2 * to)),
      weight: (index, source) => heightAt(Math.abs((2 * source + 1) * to - centre(index)), unit),
      greatestWeight: heightAt(0, unit),
      hasWholeWeights: heightAt === triangle,
    };
  };
  return { radius, weighing };
}

function triangle(distance: number, unit: number): number {
  return unit - distance;
}

/** Keys's cubic with a = -0.5. In factors, so that it is exactly 0 at one and at two units. */
function cubic(distance: number, unit: number): number {
  const place = distance / unit;
  if (place < 1) return (1 - place) * (1 + place - 1.5 * place * place);
  return -0.5 * (place - 1) * (2 - place) * (2 - place);
}

/** All that the package knows of a filter follows from its entry here. */
const FILTERS: Record<Filter, FilterKind> = {
  area: { radius: 0.5, weighing: area },
  bilinear: /* @__PURE__ */ curve(1, triangle),
  bicubic: /* @__PURE__ */ curve(2, cubic),
  nearest: { radius: 0, weighing: nearest },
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

function weighingOf(filter: Filter, scale: Scale, isBottomUp: boolean): Weighing {
  // Only the ratio matters, and its lowest terms give the smallest weights.
  const { numerator: from, denominator: to } = reduced(scale.from, scale.to);
  return from === to ? nearest(from, to, isBottomUp) : FILTERS[filter].weighing(from, to, isBottomUp);
}

/** The source pixels that are read: all of them, unless only part of the result is made. */
export function sourceSpan(filter: Filter, scale: Scale, isBottomUp: boolean = false): Span {
  if (scale.length === scale.to) return { start: 0, length: scale.from };
  const { first, end } = weighingOf(filter, scale, isBottomUp);
  const start = first(scale.start);
  return { start, length: Math.min(scale.from, end(scale.start + scale.length - 1)) - start };
}

/** With `isBottomUp`, the axis counts from the far end. */
export function axisOf(filter: Filter, given: Scale, isBottomUp: boolean = false): Axis {
  const scale = isBottomUp ? { ...given, start: given.to - given.start - given.length } : given;
  const { from, to, start, length } = scale;
  const { mostTaps, first, end, weight, greatestWeight, hasWholeWeights } = weighingOf(filter, scale, isBottomUp);
  const skipped = sourceSpan(filter, scale, isBottomUp).start;
  return {
    name: `${filter} ${from} ${to} ${start} ${length} ${isBottomUp}`,
    length,
    isBottomUp,
    mostTaps: Math.min(from, mostTaps),
    overlap: 2 * Math.max(1, Math.ceil(FILTERS[filter].radius)),
    first: (index) => first(start + index) - skipped,
    end: (index) => Math.min(from, end(start + index)) - skipped,
    weight: (index, source) => weight(start + index, skipped + source),
    greatestWeight,
    hasWholeWeights,
  };
}

/** The same output pixels in the opposite order, which mirrors an image at no cost. */
export function reversed(axis: Axis): Axis {
  const last = axis.length - 1;
  return {
    ...axis,
    name: `${axis.name} reversed`,
    first: (index) => axis.first(last - index),
    end: (index) => axis.end(last - index),
    weight: (index, source) => axis.weight(last - index, source),
  };
}
