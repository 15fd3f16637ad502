// Pictures that their robust range would show nearly black, each with the range in which it can be seen.

function imageOf(Kind, channels, levelAt) {
  const data = Kind.from({ length: 10_000 * channels }, (_, index) => levelAt(Math.floor(index / channels)));
  return { width: 100, height: 100, channels, data };
}

/** Forty pixels of two levels on black, and one that is very bright. */
const objectAt = (level, stray) => (pixel) => {
  if (pixel === 7000) return stray;
  return pixel >= 5000 && pixel < 5040 ? level / (1 + (pixel % 2)) : 0;
};

export const HIDDEN_PICTURES = [
  {
    name: 'a render with a lamp',
    image: imageOf(Float32Array, 3, (pixel) => (pixel < 300 ? 4 + (pixel % 12) : (pixel % 100) / 120)),
    range: [0, 1],
  },
  { name: 'a colour object with a firefly', image: imageOf(Float32Array, 3, objectAt(0.8, 1e6)), range: [0, 1] },
  { name: 'a gray object with a firefly', image: imageOf(Float32Array, 1, objectAt(0.25, 1e6)), range: [0, 0.25] },
  { name: 'a 16-bit object with a hot pixel', image: imageOf(Uint16Array, 1, objectAt(900, 65535)), range: [0, 900] },
  { name: 'a colour object of floats up to 200', image: imageOf(Float32Array, 3, objectAt(200, 1e6)), range: [0, 200] },
];
