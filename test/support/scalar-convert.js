// The arithmetic of `type`, `color` and `planar`, a sample at a time.

export function pamdepth(sample, maxval, newMax) {
  return Math.floor((sample * newMax + Math.floor(maxval / 2)) / maxval);
}

function retype(image, type) {
  const { data, maxval } = image;
  if (type === 'stored') return image;
  if (type === 'float32') return { ...image, maxval: 1, data: new Float32Array(data).map((one) => one / maxval) };
  const [Kind, newMax] = type === 'uint8' ? [Uint8Array, 255] : [Uint16Array, 65535];
  const scaled = new Kind(data.length);
  for (let index = 0; index < data.length; index++) {
    scaled[index] =
      data instanceof Float32Array
        ? Math.round(Math.min(1, Math.max(0, data[index] || 0)) * newMax)
        : pamdepth(data[index], maxval, newMax);
  }
  return { ...image, maxval: newMax, data: scaled };
}

/** How many channels are colour, and whether alpha follows; undefined if that cannot be told. */
export function meaningOf({ tupleType, channels }) {
  const [, name, alpha] = /^(BLACKANDWHITE|GRAYSCALE|RGB|CMYK)(_ALPHA)?/.exec(tupleType) ?? [];
  const colors = { RGB: 3, CMYK: 4 }[name] ?? 1;
  if (name && channels >= colors) return [colors, !!alpha && channels > colors];
  if (channels === 1) return [1, false];
  return tupleType || channels > 4 ? undefined : [channels < 3 ? 1 : 3, channels !== 3];
}

function recolor(image, color) {
  if (color === 'stored') return image;
  const meaning = meaningOf(image);
  if (!meaning) return undefined;
  const [colors, hasAlpha] = meaning;
  const { data, maxval } = image;
  const round = data instanceof Float32Array ? Math.fround : Math.round;
  const channels = { gray: 1, rgb: 3, rgba: 4 }[color];
  const result = new data.constructor(image.width * image.height * channels);
  const primary = (from, channel) => {
    if (colors < 4) return data[from + (channel % colors)];
    return round(((maxval - data[from + channel]) * (maxval - data[from + 3])) / maxval);
  };
  const gray = (from) => round((2989 * primary(from, 0) + 5866 * primary(from, 1) + 1145 * primary(from, 2)) / 10000);
  for (let from = 0, to = 0; to < result.length; from += image.channels, to += channels) {
    if (channels === 1) result[to] = colors === 1 ? data[from] : gray(from);
    else for (let channel = 0; channel < 3; channel++) result[to + channel] = primary(from, channel);
    if (channels === 4) result[to + 3] = hasAlpha ? data[from + colors] : maxval;
  }
  // Float gray is the one result that may differ from this formula.
  const ulps = data instanceof Float32Array && channels === 1 && colors > 1 ? 2 : 0;
  return { ...image, channels, data: Object.assign(result, ulps ? { ulps } : {}) };
}

export function toPlanes(data, channels) {
  if (channels === 1) return data;
  const pixels = data.length / channels;
  return data.map((_, index) => data[(index % pixels) * channels + Math.floor(index / pixels)]);
}

/** Undefined where the tuple type cannot give the colour. */
export function scalarConvert(image, { type = 'stored', color = 'stored', planar = false }) {
  const result = recolor(retype(image, type), color);
  return result && planar ? { ...result, data: toPlanes(result.data, result.channels) } : result;
}

/** True of floats that may not become whole numbers without a range. */
export function needsRange(image, noData) {
  if (!(image.data instanceof Float32Array)) return false;
  const [colors] = meaningOf(image) ?? [image.channels];
  const counts = (sample, at) =>
    at % image.channels < colors && Number.isFinite(sample) && sample !== 0 && sample !== noData;
  const counted = image.data.filter(counts);
  return (
    Math.abs(image.scale ?? 1) !== 1 || counted.filter((sample) => sample < 0 || sample > 1).length > counted.length / 2
  );
}
