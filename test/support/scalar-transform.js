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

/** Keys's cubic, as his paper gives it. */
function cubic(x, a = -0.5) {
  if (x <= 1) return (a + 2) * x ** 3 - (a + 3) * x ** 2 + 1;
  return x < 2 ? a * x ** 3 - 5 * a * x ** 2 + 8 * a * x - 4 * a : 0;
}

/** For each output pixel, pairs of a source pixel and its weight. */
function tapsOf(filter, from, to) {
  const ratio = from / to;
  return Array.from({ length: to }, (_, index) => {
    if (filter === 'nearest') return [[Math.floor(((index + 0.5) * from) / to), 1]];
    const weightOf = (source) => {
      const distance = Math.abs(source + 0.5 - (index + 0.5) * ratio) / Math.max(1, ratio);
      if (filter === 'bicubic') return cubic(distance);
      if (filter === 'bilinear') return Math.max(0, 1 - distance);
      return Math.max(0, Math.min(source + 1, (index + 1) * ratio) - Math.max(source, index * ratio));
    };
    const taps = [];
    const end = Math.min(from, (index + 3) * ratio + 2);
    for (let source = Math.max(0, Math.floor((index - 2) * ratio) - 2); source < end; source++) {
      if (Math.abs(weightOf(source)) > 1e-12) taps.push([source, weightOf(source)]);
    }
    return taps;
  });
}

/** Also gives, for each value, how many times its division by alpha magnifies an error: more than once only with 'bicubic'. */
function resized(values, from, { width, height, filter }, alpha) {
  const { channels } = from;
  const [columns, rows] = [tapsOf(filter, from.width, width), tapsOf(filter, from.height, height)];
  const magnifies = new Float64Array(width * height * channels).fill(1);
  const means = Float64Array.from(magnifies, (_, index) => {
    const [pixel, channel] = [Math.floor(index / channels), index % channels];
    const isWeighted = channel < alpha && filter !== 'nearest';
    const meanWith = (opacityAt) => {
      let [sum, total, magnitude] = [0, 0, 0];
      for (const [y, down] of rows[Math.floor(pixel / width)]) {
        for (const [x, across] of columns[pixel % width]) {
          const at = (y * from.width + x) * channels;
          sum += values[at + channel] * down * across * opacityAt(at);
          total += down * across * opacityAt(at);
          magnitude += Math.abs(down * across * opacityAt(at));
        }
      }
      if (!magnitude) return meanWith(() => 1);
      if (isWeighted) magnifies[index] = (magnitude / total) ** 2;
      return sum / total;
    };
    const mean = meanWith((at) => (isWeighted ? values[at + alpha] : 1));
    return from.data instanceof Float32Array ? mean : Math.min(1, Math.max(0, mean));
  });
  return { values: means, magnifies };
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
  return { width, height, range, values, ...(resize && resized(values, image, resize, alpha)) };
}
