import fc from 'fast-check';
import { bytes } from './bytes.js';
import { fileOf, randomImage } from './images.js';
import { createRandom } from './random.js';
import { needsRange } from './scalar-convert.js';

/** One to three valid images of any formats, options that suit them all, and the sizes of the pieces. */
export const streams = fc.record({
  input: fc.array(fc.nat(), { minLength: 1, maxLength: 3 }).map((seeds) => {
    const files = seeds.map(createRandom).map((random) => {
      const image = randomImage(random);
      const known = { ...image, tupleType: image.channels > 2 ? 'RGB' : 'GRAYSCALE' };
      // A tiny image may hold little but odd floats, which would need a range.
      if (needsRange(known)) known.data.fill(0.5);
      return bytes(fileOf(known), random.pick(['', '\n', ' \r\n']));
    });
    return bytes(...files);
  }),
  options: fc.record({
    type: fc.constantFrom('stored', 'uint8', 'uint16', 'float32'),
    color: fc.constantFrom('stored', 'gray', 'rgb', 'rgba'),
  }),
  sizes: fc.array(fc.integer({ min: 1, max: 200 }), { minLength: 1 }),
});

export function cycling(sizes) {
  let turn = 0;
  return () => sizes[turn++ % sizes.length];
}

export function webStream(chunks, type) {
  const queue = chunks.map((chunk) => chunk.slice());
  return new ReadableStream({
    type,
    pull: (controller) => (queue.length ? controller.enqueue(queue.shift()) : controller.close()),
  });
}

export async function collect(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}
