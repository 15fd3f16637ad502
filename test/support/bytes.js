/** One byte for each character of a string; arrays of bytes pass as they are. */
export function bytes(...parts) {
  const arrays = parts.map((part) => (part instanceof Uint8Array ? part : Buffer.from(part, 'latin1')));
  const joined = new Uint8Array(arrays.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const array of arrays) {
    joined.set(array, at);
    at += array.length;
  }
  return joined;
}

export function text(view) {
  return Buffer.from(view.buffer, view.byteOffset, view.byteLength).toString('latin1');
}

export function utf16(string, { bigEndian = false, mark = true } = {}) {
  const encoded = Buffer.from(mark ? `\ufeff${string}` : string, 'utf16le');
  return new Uint8Array(bigEndian ? encoded.swap16() : encoded);
}

/** A ByteSource that hands out as many bytes as `nextSize` says, and knows how far it has been asked to go. */
export function sourceOf(input, nextSize = () => Infinity) {
  const source = {
    at: 0,
    furthestAsked: 0,
    reads: 0,
    read(into) {
      source.reads++;
      source.furthestAsked = Math.max(source.furthestAsked, source.at + into.length);
      const part = input.subarray(source.at, source.at + Math.min(into.length, nextSize()));
      into.set(part);
      source.at += part.length;
      return part.length;
    },
  };
  return source;
}

export function chunksOf(input, nextSize) {
  const chunks = [];
  for (let at = 0; at < input.length; at += chunks.at(-1).length) chunks.push(input.slice(at, at + nextSize()));
  return chunks;
}

export async function* streamed(chunks) {
  yield* chunks;
}

/** Where two arrays of samples first differ, in words; undefined if they do not. `expected.ulps` allows floats to be so far apart. */
export function difference(actual, expected) {
  const { ulps } = expected;
  const bitsOf = (value) => new Int32Array(Float32Array.of(value).buffer)[0];
  if (actual.BYTES_PER_ELEMENT !== expected.BYTES_PER_ELEMENT) return `a ${actual.constructor.name}`;
  if (actual.length !== expected.length) return `length ${actual.length}, not ${expected.length}`;
  for (let index = 0; index < expected.length; index++) {
    if (Object.is(actual[index], expected[index])) continue;
    if (!ulps || Math.abs(bitsOf(actual[index]) - bitsOf(expected[index])) > ulps)
      return `[${index}] is ${actual[index]}, not ${expected[index]}`;
  }
  return undefined;
}
