// The range in which `show` opens a picture, judged by what it draws.
import { encode } from 'pnm-wasm';
import { expect, test } from 'vitest';
import { run } from '../support/command.js';
import { DEPTH_MAPS, EXPOSURES, imageOf, missedProbes, SCENES } from '../support/scenes.js';
import { scratch } from '../support/scratch.js';
import { sized } from '../support/sizes.js';

/** Each character has the pixel of one row as its colour, and that of the next as its background. */
async function redsOf(image) {
  const { out } = await run(scratch({ a: encode(image) }), 'show @a --width 100');
  const reds = { 38: 0, 48: 0 };
  return out
    .split('\n')
    .slice(1, -1)
    .flatMap((line) => {
      const rows = [[], []];
      for (const [cell] of line.matchAll(/[^▀]*▀/g)) {
        for (const [, layer, red] of cell.matchAll(/([34]8);2;(\d+);\d+;\d+/g)) reds[layer] = Number(red);
        rows[0].push(reds[38]);
        rows[1].push(reds[48]);
      }
      return rows.flat();
    });
}

test.each(Object.entries(SCENES))('%s looks alike at any exposure', async (_, scene) => {
  for (const side of sized([100], [100, 600])) {
    for (const exposure of EXPOSURES) {
      expect(missedProbes(scene, await redsOf(imageOf(scene, side, exposure))), `${side} ${exposure.slice(1)}`).toEqual(
        [],
      );
    }
  }
});

test.each(Object.entries(DEPTH_MAPS))('a depth map %s shows its depths', async (_, scene) => {
  for (const Kind of [Uint16Array, Float32Array])
    expect(missedProbes(scene, await redsOf(imageOf(scene, 100, [Kind, 1, 1])))).toEqual([]);
});

test.each([
  [Float32Array, 1, 1],
  [Float32Array, 3, 0.7],
  [Uint16Array, 3, 65535],
])('a picture that can be seen opens as it is (%#)', async (...exposure) => {
  const { err } = await run(scratch({ a: encode(imageOf(SCENES['a landscape'], 100, exposure)) }), 'show @a');
  expect(err).toBe('');
});
