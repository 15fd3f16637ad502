// The options of `transform` in real numbers, straight from their definitions.
import { meaningOf } from './scalar-convert.js';

const clamp = (value) => Math.min(1, Math.max(0, value || 0));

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

/** For each output pixel, its source pixels and their weights. */
function tapsOf(filter, from, to) {
  const ratio = from / to;
  return Array.from({ length: to }, (_, index) => {
    if (filter === 'nearest') return [{ source: Math.floor(((index + 0.5) * from) / to), weight: 1 }];
    const weightOf = (source) => {
      const distance = Math.abs(source + 0.5 - (index + 0.5) * ratio) / Math.max(1, ratio);
      if (filter === 'bicubic') return cubic(distance);
      if (filter === 'bilinear') return Math.max(0, 1 - distance);
      return Math.max(0, Math.min(source + 1, (index + 1) * ratio) - Math.max(source, index * ratio));
    };
    const taps = [];
    const end = Math.min(from, (index + 3) * ratio + 2);
    for (let source = Math.max(0, Math.floor((index - 2) * ratio) - 2); source < end; source++) {
      const weight = weightOf(source);
      if (Math.abs(weight) > 1e-12) taps.push({ source, weight });
    }
    return taps;
  });
}

// From here on, a picture is rows of pixels. A pixel has its `samples` from 0 to 1, or is `missing`. `magnifies` says how
// many times a division by alpha magnifies an error in it, which is more than once only with 'bicubic'.

function resized(rows, { width, height, filter }, alpha, clamps) {
  const [across, down] = [tapsOf(filter, rows[0].length, width), tapsOf(filter, rows.length, height)];
  return down.map((rowTaps) =>
    across.map((columnTaps) => {
      const taps = [];
      for (const row of rowTaps) {
        for (const column of columnTaps) {
          const { samples, missing } = rows[row.source][column.source];
          if (!missing) taps.push({ samples, weight: row.weight * column.weight });
        }
      }
      if (!taps.length) return { missing: true };
      const sumOf = (term) => taps.reduce((sum, { samples, weight }) => sum + term(samples, weight), 0);
      const magnitude =
        alpha < 0 || filter === 'nearest' ? 0 : sumOf((samples, weight) => Math.abs(weight * samples[alpha]));
      const opacity = magnitude && sumOf((samples, weight) => weight * samples[alpha]);
      const total = sumOf((_, weight) => weight);
      const means = taps[0].samples.map((_, channel) =>
        channel < alpha && magnitude
          ? sumOf((samples, weight) => samples[channel] * weight * samples[alpha]) / opacity
          : sumOf((samples, weight) => samples[channel] * weight) / total,
      );
      return { samples: clamps ? means.map(clamp) : means, magnifies: magnitude ? (magnitude / opacity) ** 2 : 1 };
    }),
  );
}

/** Python's `round`. */
const roundToEven = (value) => (value % 2 === 0.5 ? Math.floor(value) : Math.round(value));

/** The size to resize to, and where the result's corner then lies on the output. */
function geometryOf({ width, height }, resize) {
  const { shortSide, fit } = resize;
  if (shortSide) {
    const long = Math.floor((shortSide * Math.max(width, height)) / Math.min(width, height));
    const size = width <= height ? { width: shortSide, height: long } : { width: long, height: shortSide };
    const box = resize.width ? resize : size;
    return {
      size,
      box,
      left: -roundToEven((size.width - box.width) / 2),
      top: -roundToEven((size.height - box.height) / 2),
    };
  }
  if (fit !== 'contain') return { size: resize, box: resize, left: 0, top: 0 };
  const size =
    resize.width * height <= resize.height * width
      ? { width: resize.width, height: Math.max(1, Math.round((height * resize.width) / width)) }
      : { width: Math.max(1, Math.round((width * resize.height) / height)), height: resize.height };
  return { size, box: resize, left: (resize.width - size.width) >> 1, top: (resize.height - size.height) >> 1 };
}

function rangeOf(kind, samples, maxval) {
  const sorted = samples.sort();
  const at = (share) => (sorted[Math.round((sorted.length - 1) * share)] ?? 0) + 0;
  if (at(0) === at(1)) return [0, maxval];
  return kind === 'robust' && at(0.01) < at(0.99) ? [at(0.01), at(0.99)] : [at(0), at(1)];
}

/**
 * Gives `values` from 0 to 1, and the `channels` and `meaning` that they have. `resize` must have a filter, and both sides
 * unless it has a `shortSide`.
 */
export function scalarTransform(whole, { crop, range, noData, resize, background }) {
  const image = crop ? cropOf(whole, crop) : whole;
  const { maxval, data } = image;
  const [colors, hasAlpha] = meaningOf(image) ?? [image.channels, false];
  const alpha = hasAlpha ? colors : -1;
  const isMissing = (sample) => noData !== undefined && (sample === Math.fround(noData) || !Number.isFinite(sample));
  if (typeof range === 'string') {
    const counts = (sample, index) => index % image.channels < colors && Number.isFinite(sample) && !isMissing(sample);
    range = rangeOf(range, data.filter(counts), maxval);
  }
  const levelOf = (sample, channel) => {
    if (!range || channel === alpha) return sample / maxval;
    return range[0] === range[1] ? 0 : clamp((sample - range[0]) / (range[1] - range[0]));
  };
  let rows = Array.from({ length: image.height }, (_, y) =>
    Array.from({ length: image.width }, (_, x) => {
      const start = (y * image.width + x) * image.channels;
      const samples = [];
      for (let channel = 0; channel < image.channels; channel++) samples.push(levelOf(data[start + channel], channel));
      return { samples, missing: isMissing(data[start]) };
    }),
  );

  const { size, box, left, top } = geometryOf(image, resize ?? image);
  if (resize) rows = resized(rows, { ...size, filter: resize.filter }, alpha, !(data instanceof Float32Array));
  const levelAt = (channel) => (channel < colors ? (background?.[channel] ?? background ?? 0) : 0);
  const dropsAlpha = hasAlpha && background !== undefined;
  const channels = dropsAlpha ? image.channels - 1 : image.channels;
  const values = [];
  const magnifies = [];
  for (let y = 0; y < box.height; y++) {
    for (let x = 0; x < box.width; x++) {
      const pixel = rows[y - top]?.[x - left];
      let samples = pixel?.samples;
      if (!pixel && noData !== undefined && !range && background === undefined)
        samples = [Math.fround(noData / maxval)];
      else if (!pixel || (pixel.missing && range))
        samples = Array.from({ length: channels }, (_, channel) => levelAt(channel));
      else if (pixel.missing) samples = [Math.fround(noData / maxval)];
      else if (dropsAlpha) {
        const over = (sample, channel) =>
          channel < alpha ? sample * samples[alpha] + levelAt(channel) * (1 - samples[alpha]) : sample;
        samples = samples.map(over).toSpliced(alpha, 1);
      }
      values.push(...samples);
      magnifies.push(pixel?.magnifies ?? 1);
    }
  }
  const meaning = [colors, hasAlpha && !dropsAlpha];
  return { width: box.width, height: box.height, channels, meaning, range, values, magnifies };
}

/** `color` on a result of `scalarTransform`, with no rounding. Values are clamped first, as whole numbers would be. */
export function recolored({ values, channels, meaning: [colors, hasAlpha] }, color) {
  const clamped = values.map(clamp);
  if (!color || color === 'stored') return clamped;
  const result = [];
  for (let at = 0; at < values.length; at += channels) {
    const pixel = clamped.slice(at, at + channels);
    const [red, green, blue] = [0, 1, 2].map((index) =>
      colors === 4 ? (1 - pixel[index]) * (1 - pixel[3]) : pixel[index % colors],
    );
    if (color === 'gray') result.push(0.2989 * red + 0.5866 * green + 0.1145 * blue);
    else result.push(red, green, blue);
    if (color === 'rgba') result.push(hasAlpha ? pixel[colors] : 1);
  }
  return result;
}
