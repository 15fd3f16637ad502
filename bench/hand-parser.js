// The parser that a page would have without us: P6 with maxval 255 and no comments, to RGBA. It checks next to nothing.
export function decode(bytes) {
  const text = String.fromCharCode(...bytes.subarray(0, 40));
  const [header, width, height] = /^P6\s+(\d+)\s+(\d+)\s+255\s/.exec(text);
  const data = new Uint8ClampedArray(width * height * 4);
  for (let from = header.length, to = 0; to < data.length; from += 3, to += 4) {
    data[to] = bytes[from];
    data[to + 1] = bytes[from + 1];
    data[to + 2] = bytes[from + 2];
    data[to + 3] = 255;
  }
  return { width: +width, height: +height, data };
}
