import { encode } from '../dist/index.js';

/** The same noise on every run. */
function noise(width, height, channels, maxval) {
  const data = new (maxval > 255 ? Uint16Array : Uint8Array)(width * height * channels);
  let state = 0x9e3779b9;
  for (let index = 0; index < data.length; index++) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    data[index] = (state >>> 8) % (maxval + 1);
  }
  return { width, height, channels, maxval, data };
}

export function noiseFile(width, height, channels, maxval, options) {
  return encode(noise(width, height, channels, maxval), options);
}

/** A plain file with its text rewritten. */
export function rewritten(bytes, pattern, replacement) {
  return new Uint8Array(Buffer.from(Buffer.from(bytes).toString('latin1').replace(pattern, replacement), 'latin1'));
}

/** A ByteSource that gives at most `step` bytes a read. */
export function sourceOf(bytes, step = Infinity) {
  let at = 0;
  return {
    read(into) {
      const part = bytes.subarray(at, at + Math.min(step, into.length));
      into.set(part);
      at += part.length;
      return part.length;
    },
  };
}
