// Small files whose headers claim huge sizes, under random transform options. Run it under a cap on memory.
import assert from 'node:assert/strict';
import { PnmError, statistics, transform, transformFrom } from 'pnm-wasm';
import { pngStream } from 'pnm-wasm/png';
import { bytes, streamed } from '../support/bytes.js';
import { headerOf, MAGICS, randomOptions } from '../support/images.js';
import { createRandom } from '../support/random.js';
import { randomStages } from '../support/random-stages.js';

const CLAIMS = [1, 1, 2, 3, 1025, 70_000, 2 ** 24, 2 ** 28, 2 ** 31 - 1];
const CALLS = [
  transform,
  (file, options) => transformFrom(streamed([file]), options),
  (file, { noData, maxBytes }) => statistics(file, { noData, maxBytes }),
  (file, options) =>
    new Response(pngStream(streamed([file]), { ...options, planar: false, normalize: undefined })).arrayBuffer(),
];

/** Gives how often each outcome came. Anything but a result or a clear error is thrown. */
export async function tryClaims(runs) {
  const outcomes = {};
  for (let seed = 0; seed < runs; seed++) {
    const random = createRandom(seed);
    const [width, height, channels] = [0, 1, 2].map(() => random.pick(CLAIMS));
    const magic = random.chance(0.5) ? 'P7' : random.pick(MAGICS);
    const tupleType = random.pick(['', 'RGB', 'RGB_ALPHA', 'MINE_ALPHA']);
    const claim = { magic, width, height, channels, tupleType, maxval: random.pick([1, 255, 65535]), scale: -1 };
    const options = { ...randomOptions(random), ...randomStages(random, { ...claim, channels: 1 }), maxBytes: 2 ** 26 };
    options.mirror = random.chance(0.3);
    if (options.type === 'float32' && random.chance(0.5)) options.normalize = { mean: 0.5, std: 2 };
    let outcome = 'result';
    try {
      await random.pick(CALLS)(bytes(headerOf(claim), '0 0 0 '), options);
    } catch (error) {
      // A RangeError that names its option says that this does not fit the image.
      assert.ok(error instanceof PnmError || error.option, `seed ${seed}: ${error.stack}`);
      outcome = error.code ?? error.name;
    }
    outcomes[outcome] = (outcomes[outcome] ?? 0) + 1;
  }
  return outcomes;
}
