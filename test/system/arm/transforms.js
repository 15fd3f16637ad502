// Prints a hash of each of some seeded transforms, so that two processors can be compared.
import { createHash } from 'node:crypto';
import { transform } from '../../../dist/index.js';
import { fileOf, randomImage } from '../../support/images.js';
import { createRandom } from '../../support/random.js';
import { randomStages } from '../../support/random-stages.js';

const TENSOR = { normalize: { mean: 0.45, std: 0.225 }, planar: true };

for (let seed = 0; seed < Number(process.argv[2]); seed++) {
  const random = createRandom(seed);
  // Bytes have kernels of their own.
  const kind = random.pick([{}, { magic: random.pick(['P5', 'P6']), maxval: 255 }]);
  const image = randomImage(random, { ...kind, width: random.between(1, 90), height: random.between(1, 50) });
  const output = random.pick([{}, { type: 'uint8' }, { type: 'uint16' }, { type: 'float32' }, TENSOR]);
  const stages = randomStages(random, image);
  const { data } = transform(fileOf(image), {
    ...(random.chance(0.3) ? { resize: stages.resize } : stages),
    ...output,
  });
  // As text, one NaN is like another. Processors differ in their bits.
  console.log(seed, createHash('sha1').update(data.join()).digest('hex'));
}
