// `crop`, `range` and `resize` in real numbers, straight from their definitions.
import { meaningOf } from './scalar-convert.js';

export function cropOf(image, { left, top, width, height }) {
  const { channels } = image;
  const data = new image.data.constructor(width * height * channels);
  for (let row = 0; row < height; row++) {
    const start = ((top + row) * image.width + left) * channels;
    data.set(image.data.subarray(start, start + width * channels), row * width * channels);
  }
  return { ...image, width, height, data };
}

/** For each output pixel, pairs of a source pixel and its weight. */
function tapsOf(filter, from, to) {
  const ratio = from / to;
  return Array.from({ length: to }, (_, index) => {
    if (filter === 'nearest') return [[Math.floor(((index + 0.5) * from) / to), 1]];
    const weightOf = (source) =>
      filter === 'area'
        ? Math.min(source + 1, (index + 1) * ratio) - Math.max(source, index * ratio)
        : 1 - Math.abs(source + 0.5 - (index + 0.5) * ratio) / Math.max(1, ratio);
    const taps = [];
    for (
      let source = Math.max(0, Math.floor((index - 1) * ratio) - 1);
      source < Math.min(from, (index + 2) * ratio + 1);
      source++
    ) {
      if (weightOf(source) > 1e-9) taps.push([source, weightOf(source)]);
    }
    return taps;
  });
}

function resized(values, from, { width, height, filter }, alpha) {
  const { channels } = from;
  const [columns, rows] = [tapsOf(filter, from.width, width), tapsOf(filter, from.height, height)];
  return Float64Array.from({ length: width * height * channels }, (_, index) => {
    const [pixel, channel] = [Math.floor(index / channels), index % channels];
    const meanWith = (opacityAt) => {
      let [sum, total] = [0, 0];
      for (const [y, down] of rows[Math.floor(pixel / width)]) {
        for (const [x, across] of columns[pixel % width]) {
          const at = (y * from.width + x) * channels;
          sum += values[at + channel] * down * across * opacityAt(at);
          total += down * across * opacityAt(at);
        }
      }
      return total ? sum / total : meanWith(() => 1);
    };
    return meanWith((at) => (channel < alpha && filter !== 'nearest' ? values[at + alpha] : 1));
  });
}

/** `color` on the values of `scalarTransform`, with no rounding. They are clamped first, as whole numbers would be. */
export function recolored(values, image, color) {
  const clamped = values.map((value) => Math.min(1, Math.max(0, value || 0)));
  if (!color || color === 'stored') return clamped;
  const [colors, hasAlpha] = meaningOf(image);
  const result = [];
  for (let at = 0; at < values.length; at += image.channels) {
    const pixel = clamped.subarray(at, at + image.channels);
    const [red, green, blue] = [0, 1, 2].map((index) =>
      colors === 4 ? (1 - pixel[index]) * (1 - pixel[3]) : pixel[index % colors],
    );
    if (color === 'gray') result.push(0.2989 * red + 0.5866 * green + 0.1145 * blue);
    else result.push(red, green, blue);
    if (color === 'rgba') result.push(hasAlpha ? pixel[colors] : 1);
  }
  return Float64Array.from(result);
}

/** Gives `values` from 0 to 1. `resize` must have both sides and a filter. */
export function scalarTransform(whole, { crop, range, resize }) {
  const image = crop ? cropOf(whole, crop) : whole;
  const { channels, maxval, data } = image;
  const [colors, hasAlpha] = meaningOf(image) ?? [channels, false];
  const alpha = hasAlpha ? colors : -1;
  if (range === 'auto') {
    const finite = data.filter((sample, index) => index % channels < colors && Number.isFinite(sample)).sort();
    range = finite.length ? [finite[0] + 0, finite.at(-1) + 0] : [0, 0];
  }
  const values = Float64Array.from(data, (sample, index) => {
    if (!range || index % channels === alpha) return sample / maxval;
    return range[0] === range[1] ? 0 : Math.min(1, Math.max(0, (sample - range[0]) / (range[1] - range[0]) || 0));
  });
  const { width, height } = resize ?? image;
  return { width, height, range, values: resize ? resized(values, image, resize, alpha) : values };
}
