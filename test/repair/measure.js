import { decode, repair } from 'pnm-wasm';
import { difference } from '../support/bytes.js';
import { createRandom } from '../support/random.js';
import { draftOfImage, fileOfDraft } from './damages.js';
import { imageOf } from './pictures.js';

export const SIZES = [
  [64, 48],
  [125, 84],
  [240, 180],
];

export const SMALL_SIZES = [
  [3, 3],
  [5, 4],
  [8, 8],
  [15, 15],
  [16, 12],
  [24, 20],
  [32, 32],
];

const FORMATS = [
  ...['P1', 'P4', 'P7', 'Pf', 'PF'].map((magic) => ({ magic })),
  ...['P2', 'P3', 'P5', 'P6'].flatMap((magic) => [255, 255, 4095, 65535].map((maxval) => ({ magic, maxval }))),
];

/** A first sample that is a usual maxval passes for one, and a last byte of 10 for a line end. The manual says so. */
function avoidUndecidableEnds({ data, maxval }) {
  if (maxval === 1) return;
  if (data[0] === maxval) data[0] -= 2;
  if (data.at(-1) % 256 === 10) data[data.length - 1]++;
  if (data.at(-1) >> 8 === 10) data[data.length - 1] += 256;
}

/** 'right' and 'wrong' are claims. A file with no findings is valid as it stands, and is left out. */
function verdictOn(file, draft) {
  const { bytes, findings } = repair(file);
  if (findings.length === 0) return { verdict: 'valid' };
  const said = findings.map(({ kind, message }) => `${kind}: ${message}`).join(' | ');
  if (!findings.every(({ fixed }) => fixed)) return { verdict: 'declined', said };
  const image = decode(bytes, { mode: 'strict' });
  const isAlike = ['width', 'height', 'channels', 'maxval'].every((field) => image[field] === draft.image[field]);
  const isRight = isAlike && difference(image.data, draft.expect(draft.image.data)) === undefined;
  const guessed = findings.some(({ guess }) => guess) ? 'guessed ' : '';
  return { verdict: guessed + (isRight ? 'right' : 'wrong'), said };
}

/** Damages the scene in a format that the seed picks. Gives undefined if the damages suit none. */
export function trial(scene, damages, seed) {
  const random = createRandom(seed);
  const firstRow = { width: scene.width, height: 1, level: scene.level };
  const suits = ({ magic, maxval }) => {
    const draft = { ...scene, image: imageOf(firstRow, magic, maxval) };
    return damages.every(({ applies }) => applies(draft));
  };
  const format = random.pick(FORMATS.filter(suits));
  if (!format) return undefined;
  const draft = draftOfImage(imageOf(scene, format.magic, format.maxval));
  avoidUndecidableEnds(draft.image);
  for (const { apply } of damages) apply(draft, random);
  const names = damages.map(({ kind, name, part }) => name ?? `${kind} ${part ?? ''}`).join(' + ');
  const label = `${names}; ${scene.name} ${scene.width}x${scene.height} ${format.magic} ${format.maxval}; seed ${seed}`;
  const file = fileOfDraft(draft);
  const outcome = verdictOn(file, draft);
  if (outcome.verdict === 'valid') return undefined;
  return { label, ...outcome };
}

/** How many there are, and then how many have each verdict. */
export function tally(trials) {
  const count = (wanted) => trials.filter(({ verdict }) => verdict === wanted).length;
  return [trials.length, ...['right', 'guessed right', 'guessed wrong', 'declined', 'wrong'].map(count)];
}
