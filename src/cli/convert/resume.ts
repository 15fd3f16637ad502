// --skip-existing. Outputs appear whole or not at all, so one that exists is finished.

import type { Input } from '../inputs/find-inputs.js';
import { entryAt, onDisk, statusOf } from '../paths.js';
import { visitImages } from '../visit.js';
import type { Recipe } from './conversion.js';
import { holdsOneImage } from './formats.js';
import { frameName, frameNames, LEAST_FRAME_DIGITS } from './names.js';
import type { Outputs } from './outputs.js';

const MOST_FRAME_DIGITS = 7;

function firstFrameOf(target: string, allTargets: Set<string>): string | undefined {
  for (let digits = LEAST_FRAME_DIGITS; digits <= MOST_FRAME_DIGITS; digits++) {
    const first = frameName(target, 1, digits);
    // An input that is itself called a-0001.ppm says nothing about a.ppm.
    if (allTargets.has(first)) continue;
    if (statusOf(first)?.isFile() && statusOf(frameName(target, 2, digits))) return first;
  }
  return undefined;
}

/** Files that are named like an input's frames may be those of other inputs, in another share of the job. */
async function mayHaveMadeFrames(path: string, target: string, { settings }: Recipe): Promise<boolean> {
  // A stream cannot be read twice.
  if (!statusOf(path)?.isFile()) return true;
  const visitor = { makesPicture: true, async image() {}, remark() {} };
  const walked = await visitImages({ path: onDisk(path) }, settings, visitor).catch(() => undefined);
  // It may have been spoiled since it was converted. But if a-0001.pgm lies beside a.pgm, a-0001.png was made of that.
  if (!walked?.images) return !statusOf(frameName(path, 1, LEAST_FRAME_DIGITS));
  // An input that fails leaves no file.
  if (!walked.isUsable || walked.images === 1) return false;
  return frameNames(target, walked.images).every((name) => statusOf(name));
}

/** The file that shows that a target has been written: itself, or its first frame. */
async function proofOf(
  path: string,
  target: string,
  allTargets: Set<string>,
  recipe: Recipe,
): Promise<string | undefined> {
  if (statusOf(target)?.isFile()) return target;
  const first = holdsOneImage(recipe.encoding) ? firstFrameOf(target, allTargets) : undefined;
  return first && (await mayHaveMadeFrames(path, target, recipe)) ? first : undefined;
}

/** The inputs that have no output yet. */
export async function unfinished(
  inputs: Input[],
  targetOf: (input: Input) => string,
  outputs: Outputs,
  recipe: Recipe,
): Promise<Input[]> {
  const allTargets = new Set(inputs.map(targetOf));
  const claimed = new Set<string | undefined>();
  const wanted: Input[] = [];
  for (const input of inputs) {
    const proof = await proofOf(input.path, targetOf(input), allTargets, recipe);
    const entry = proof && entryAt(proof);
    // Where two inputs share a name, the file is the first one's. The second is tried, and gets its error again.
    if (!proof || claimed.has(entry)) wanted.push(input);
    else {
      claimed.add(entry);
      outputs.keep(input.path, proof);
    }
  }
  return wanted;
}
