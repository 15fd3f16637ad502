// `fixed: true` without `guess` is a claim that the picture is right. This holds it against real pictures, and holds the
// manual's figures against the counts.
import { readFileSync } from 'node:fs';
import { repair } from 'pnm-wasm';
import { beforeAll, expect, test } from 'vitest';
import { DAMAGES, goTogether } from '../../repair/damages.js';
import { SIZES, SMALL_SIZES, tally, trial } from '../../repair/measure.js';
import { LONE_DAMAGES, LOOK_ALIKES, PICTURE_DAMAGES, SUBTLE, UNCOVERED } from '../../repair/picture-damages.js';
import { drawingsIn, heldBackScenes, imageOf, noisyScenes, scenesIn } from '../../repair/pictures.js';
import { range } from '../../support/expect.js';
import { fileOf, MAGICS } from '../../support/images.js';

const LISTED = [...DAMAGES, ...PICTURE_DAMAGES];
/** Another value tries other formats and places. */
const FIRST_SEED = Number(process.env.SEED ?? 0) * 100000;
const MANUAL = readFileSync(new URL('../../../docs/repair.md', import.meta.url), 'utf8');

const alone = (damages) => damages.map((damage) => [damage]);
const PAIRS = LISTED.flatMap((first, index) => LISTED.slice(index + 1).map((second) => [first, second]));
/** For each kind of trial: its sets of damages, and on one in how many scenes each is tried. */
const ROWS = {
  'one from the table': [alone([...LISTED, ...LONE_DAMAGES]), 1],
  'two from the table': [PAIRS.filter((pair) => goTogether(...pair)), 8],
  'one that no kind covers': [alone([...UNCOVERED, ...SUBTLE]), 1],
  'one whose length fits a kind': [alone(LOOK_ALIKES), 1],
};

const pictures = {};
beforeAll(async () => {
  pictures.scenes = await scenesIn(SIZES);
  pictures.noisy = await noisyScenes();
  pictures['held back'] = await heldBackScenes();
  pictures.drawings = drawingsIn(SIZES);
  pictures.small = [...(await scenesIn(SMALL_SIZES)), ...drawingsIn(SMALL_SIZES)];
});

const isRight = ({ verdict }) => verdict === 'right';

function runTrials(group, row) {
  const [sets, every] = ROWS[row];
  const scenes = pictures[group];
  return sets.flatMap((damages, set) =>
    scenes.flatMap((scene, index) => {
      if ((index + set * 5) % every !== 0) return [];
      return trial(scene, damages, FIRST_SEED + set * scenes.length + index + 1) ?? [];
    }),
  );
}

/** None may be claimed wrongly. */
function trialsOf(group, row) {
  const trials = runTrials(group, row);
  console.log([group, row, ...tally(trials)].join(' | '));
  expect(trials.filter(({ verdict }) => verdict === 'wrong')).toEqual([]);
  return trials;
}

/** Of the files that may be claimed. A size that grows twofold is a guess by rule, however clear the picture is. */
function shareRight(trials) {
  const claimable = trials.filter(
    ({ verdict, said }) => verdict !== 'guessed right' || !said.includes('at least twice'),
  );
  return claimable.filter(isRight).length / claimable.length;
}

test('one listed damage is nearly always undone and claimed, and never wrongly', () => {
  expect(shareRight(trialsOf('scenes', 'one from the table'))).toBeGreaterThanOrEqual(0.95);
}, 600_000);

test('two listed damages are never wrongly claimed', () => {
  expect(shareRight(trialsOf('scenes', 'two from the table'))).toBeGreaterThanOrEqual(0.9);
}, 600_000);

test('damage that no kind covers is declined, with the row where the picture breaks', () => {
  const trials = trialsOf('scenes', 'one that no kind covers');
  const isOneOf =
    (damages) =>
    ({ label }) =>
      damages.some(({ name }) => label.startsWith(`${name};`));
  const plain = trials.filter(isOneOf(UNCOVERED));
  expect(plain.filter(({ verdict }) => verdict !== 'declined')).toEqual([]);
  const lost = plain.filter(({ label }) => label.includes('is lost'));
  expect(lost.length).toBeGreaterThan(30);
  expect(lost.filter(({ said }) => !/breaks at about row \d+/.test(said))).toEqual([]);
  expect(trials.filter(isOneOf(SUBTLE)).some(({ verdict }) => verdict === 'declined')).toBe(true);
});

test("a length that only fits by chance is never claimed, and a camera's frame is named", () => {
  const frames = trialsOf('scenes', 'one whose length fits a kind').filter(({ label }) =>
    /^YU.*photograph/.test(label),
  );
  expect(frames.length).toBeGreaterThan(15);
  expect(frames.filter(({ verdict, said }) => verdict !== 'declined' || !said.includes('YUV'))).toEqual([]);
});

test('samples that are lost here and there do not pass for a lost row, wherever they fall', () => {
  const damage = LOOK_ALIKES.find(({ name }) => name.startsWith('as many single samples'));
  const trials = pictures.scenes.flatMap((scene) => range(1, 10).map((seed) => trial(scene, [damage], seed)));
  expect(trials.filter(({ verdict }) => verdict === 'wrong')).toEqual([]);
});

test('the held-back pictures are never wrongly claimed, and fare as the manual says', () => {
  const [files, right, guessedRight, guessedWrong, declined] = tally(trialsOf('held back', 'one from the table'));
  const share = (count) => `${Math.round((100 * count) / files)}%`;
  for (const row of Object.keys(ROWS).slice(1)) expect(trialsOf('held back', row).length).toBeGreaterThan(30);
  expect(MANUAL.replace(/\s+/g, ' ')).toContain(
    `Of ${files} files with one damage from the table, ${share(right)} are claimed and right, ${share(guessedRight + guessedWrong)} are guessed, and ${declined} are declined.`,
  );
}, 600_000);

test.each(['drawings', 'small', 'noisy'].flatMap((group) => Object.keys(ROWS).map((row) => [group, row])))(
  '%s with %s are never wrongly claimed',
  (group, row) => expect(trialsOf(group, row).length).toBeGreaterThan(30),
  600_000,
);

test('the sound files have no findings', () => {
  for (const scene of pictures.scenes) {
    for (const magic of MAGICS) {
      for (const maxval of [255, 4095, 65535]) {
        expect(repair(fileOf(imageOf(scene, magic, maxval))).findings, `${scene.name} ${magic}`).toEqual([]);
      }
    }
  }
});
