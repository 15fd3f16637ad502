// `fixed: true` is a claim that the picture is right. This holds it against real pictures, and prints the counts.
import { repair } from 'pnm-wasm';
import { beforeAll, expect, test } from 'vitest';
import { DAMAGES, goTogether } from '../repair/damages.js';
import { SIZES, tally, trial } from '../repair/measure.js';
import { PICTURE_DAMAGES, SUBTLE, UNCOVERED } from '../repair/picture-damages.js';
import { imageOf, scenesIn } from '../repair/pictures.js';
import { fileOf, MAGICS } from '../support/images.js';

const LISTED = [...DAMAGES, ...PICTURE_DAMAGES];
/** Another value tries other formats and places. */
const FIRST_SEED = Number(process.env.SEED ?? 0) * 100000;

let scenes;
beforeAll(async () => {
  scenes = await scenesIn(SIZES);
});

/** Tries each set of damages on every scene, or on one in `every`. */
function trialsOf(title, sets, every = 1) {
  const trials = sets.flatMap((damages, set) =>
    scenes.flatMap((scene, index) => {
      if ((index + set * 5) % every !== 0) return [];
      return trial(scene, damages, FIRST_SEED + set * scenes.length + index + 1) ?? [];
    }),
  );
  console.log(title, JSON.stringify(tally(trials)));
  return trials;
}

const alone = (damages) => damages.map((damage) => [damage]);
const wronglyFixed = (trials) => trials.filter(({ verdict }) => verdict === 'wrong');

test('one listed damage is nearly always undone, and never wrongly', () => {
  const trials = trialsOf('One listed damage:', alone(LISTED));
  expect(wronglyFixed(trials)).toEqual([]);
  expect(tally(trials).right / trials.length).toBeGreaterThanOrEqual(0.95);
}, 600_000);

test('two listed damages are never wrongly fixed', () => {
  const pairs = LISTED.flatMap((first, index) => LISTED.slice(index + 1).map((second) => [first, second]));
  const trials = trialsOf(
    'Two:',
    pairs.filter((pair) => goTogether(...pair)),
    8,
  );
  expect(wronglyFixed(trials)).toEqual([]);
  expect(tally(trials).right / trials.length).toBeGreaterThanOrEqual(0.9);
}, 600_000);

test('damage that no kind covers is declined, with the row where the picture breaks', () => {
  const trials = trialsOf('Not covered:', alone(UNCOVERED));
  expect(wronglyFixed(trials)).toEqual([]);
  const lost = trials.filter(({ label }) => label.includes('is lost'));
  expect(lost.length).toBeGreaterThan(30);
  expect(lost.filter(({ said }) => !/breaks at about row \d+/.test(said))).toEqual([]);
});

test('some losses that hardly show are still caught', () => {
  expect(tally(trialsOf('Hard to see:', alone(SUBTLE))).declined).toBeGreaterThan(0);
});

test('the sound files have no findings', () => {
  for (const scene of scenes) {
    for (const magic of MAGICS) {
      for (const maxval of [255, 4095, 65535]) {
        expect(repair(fileOf(imageOf(scene, magic, maxval))).findings, `${scene.name} ${magic}`).toEqual([]);
      }
    }
  }
});
