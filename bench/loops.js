// What a careful programmer would write in JavaScript for each job. `at` is the first raster byte.

export function rgbToRgba(bytes, at, output) {
  const words = new Uint32Array(output.buffer, output.byteOffset, output.length / 4);
  for (let pixel = 0; pixel < words.length; pixel++, at += 3) {
    words[pixel] = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | 0xff000000;
  }
}

export function grayToRgba(bytes, at, output) {
  const words = new Uint32Array(output.buffer, output.byteOffset, output.length / 4);
  for (let pixel = 0; pixel < words.length; pixel++) words[pixel] = Math.imul(bytes[at + pixel], 0x010101) | 0xff000000;
}

export function grayAlphaToRgba(bytes, at, output) {
  const words = new Uint32Array(output.buffer, output.byteOffset, output.length / 4);
  for (let pixel = 0; pixel < words.length; pixel++, at += 2) {
    words[pixel] = Math.imul(bytes[at], 0x010101) | (bytes[at + 1] << 24);
  }
}

export function dropAlpha(bytes, at, output) {
  for (let index = 0; index < output.length; index += 3, at += 4) {
    output[index] = bytes[at];
    output[index + 1] = bytes[at + 1];
    output[index + 2] = bytes[at + 2];
  }
}

export function rgbToGray(bytes, at, output) {
  for (let pixel = 0; pixel < output.length; pixel++, at += 3) {
    output[pixel] = ((2989 * bytes[at] + 5866 * bytes[at + 1] + 1145 * bytes[at + 2] + 5000) / 10000) | 0;
  }
}

export function words(bytes, at, output) {
  for (let index = 0; index < output.length; index++, at += 2) output[index] = (bytes[at] << 8) | bytes[at + 1];
}

export function wordsToBytes(bytes, at, output) {
  for (let index = 0; index < output.length; index++, at += 2) {
    output[index] = ((((bytes[at] << 8) | bytes[at + 1]) + 128) / 257) | 0;
  }
}

function scaleTable(output, maxval) {
  const newMax = 256 ** output.BYTES_PER_ELEMENT - 1;
  return new output.constructor(maxval + 1).map((_, value) => (value * newMax + (maxval >> 1)) / maxval);
}

export function scaleWords(bytes, at, output, { maxval }) {
  const table = scaleTable(output, maxval);
  for (let index = 0; index < output.length; index++, at += 2) {
    const value = (bytes[at] << 8) | bytes[at + 1];
    if (value > maxval) throw new Error('bad sample');
    output[index] = table[value];
  }
}

export function scaleBytes(bytes, at, output, { maxval }) {
  const table = scaleTable(output, maxval);
  for (let index = 0; index < output.length; index++) {
    const value = bytes[at + index];
    if (value > maxval) throw new Error('bad sample');
    output[index] = table[value];
  }
}

export function bits(bytes, at, output, { width, height }) {
  const rowBytes = (width + 7) >> 3;
  for (let row = 0, index = 0; row < height; row++, at += rowBytes) {
    for (let column = 0; column < width; column++) {
      output[index++] = ((bytes[at + (column >> 3)] >> (~column & 7)) & 1) - 1;
    }
  }
}

/** A function of its own for each kind of array, so that no loop pays for seeing two. */
export function plainBytes(bytes, at, output, { maxval }) {
  for (let index = 0; index < output.length; index++) {
    let byte = bytes[at++];
    while (byte <= 32) byte = bytes[at++];
    let value = 0;
    for (; byte >= 48 && byte <= 57; byte = bytes[at++]) value = value * 10 + byte - 48;
    if (byte > 32 || value > maxval) throw new Error('bad sample');
    output[index] = value;
  }
}

export function plainWords(bytes, at, output, { maxval }) {
  for (let index = 0; index < output.length; index++) {
    let byte = bytes[at++];
    while (byte <= 32) byte = bytes[at++];
    let value = 0;
    for (; byte >= 48 && byte <= 57; byte = bytes[at++]) value = value * 10 + byte - 48;
    if (byte > 32 || value > maxval) throw new Error('bad sample');
    output[index] = value;
  }
}

export function plainBits(bytes, at, output) {
  for (let index = 0; index < output.length; ) {
    const byte = bytes[at++];
    if ((byte | 1) === 49) output[index++] = 49 - byte;
    else if (byte > 32) throw new Error('bad sample');
  }
}

export function floats(bytes, at, output, { width, height, channels }) {
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  const rowLength = width * channels;
  for (let start = (height - 1) * rowLength; start >= 0; start -= rowLength) {
    for (let index = start; index < start + rowLength; index++, at += 4) output[index] = view.getFloat32(at, true);
  }
}

export function floatsToBytes(bytes, at, output, { width, height, channels }) {
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  const clamped = new Uint8ClampedArray(output.buffer, output.byteOffset, output.length);
  const rowLength = width * channels;
  for (let start = (height - 1) * rowLength; start >= 0; start -= rowLength) {
    for (let index = start; index < start + rowLength; index++, at += 4)
      clamped[index] = view.getFloat32(at, true) * 255;
  }
}

export function planarFloats(bytes, at, output) {
  const table = new Float32Array(256).map((_, value) => value / 255);
  const area = output.length / 3;
  for (let pixel = 0; pixel < area; pixel++, at += 3) {
    output[pixel] = table[bytes[at]];
    output[area + pixel] = table[bytes[at + 1]];
    output[area * 2 + pixel] = table[bytes[at + 2]];
  }
}
