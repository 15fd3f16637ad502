// Random options for `transform`.
export const FILTERS = ['area', 'bilinear', 'bicubic', 'nearest'];

export function randomSide(random) {
  return random.pick([1, 2, random.between(1, 12), random.between(1, 40)]);
}

export function randomCrop(random, { width, height }) {
  const left = random.between(0, width - 1);
  const top = random.between(0, height - 1);
  return { left, top, width: random.between(1, width - left), height: random.between(1, height - top) };
}

export function randomStages(random, image) {
  const sometimes = (make) => (random.chance(0.6) ? make() : undefined);
  const randomLevel = () => (random.fraction() * 1.4 - 0.2) * image.maxval;
  return {
    crop: sometimes(() => randomCrop(random, image)),
    range: sometimes(() => random.pick(['auto', [randomLevel(), randomLevel()]])),
    resize: sometimes(() => ({ width: randomSide(random), height: randomSide(random), filter: random.pick(FILTERS) })),
  };
}

/** The image without floats near the largest, whose sums cancel down to noise. */
export function tamed(image) {
  if (!(image.data instanceof Float32Array)) return image;
  return { ...image, data: image.data.map((sample) => (sample > 1e38 && sample < Infinity ? 9 : sample)) };
}
