// --skip-existing. Outputs appear whole or not at all, so one that exists is finished, unless a power cut has left it empty.

import { beginsWithImage, walkImages } from '../../internal/index.js';
import type { Input } from '../inputs/find-inputs.js';
import { entryAt, statusOf } from '../paths.js';
import type { Recipe } from './conversion.js';
import { holdsOneImage } from './formats.js';
import { frameNames } from './names.js';
import type { Outputs } from './outputs.js';

function isWritten(path: string): boolean {
  const status = statusOf(path);
  return status?.isFile() === true && status.size > 0;
}

/** The files that show that an input has been converted: its target, or the first of its frames. */
async function proofOf(input: Input, outputs: Outputs, { settings, encoding }: Recipe): Promise<string | undefined> {
  const { path } = input;
  const target = outputs.targetOf(input);
  // A stream cannot be read twice.
  const isStream = path === '-' || statusOf(path)?.isFile() === false;
  if (isWritten(target)) return isStream || (await beginsWithImage(path, settings)) ? target : undefined;
  const first = holdsOneImage(encoding) ? outputs.firstOldFrame(target) : undefined;
  if (!first || isStream) return first;
  // Files that are named like its frames may be those of other inputs, in another share of the job.
  const visitor = { makesPicture: true, async image() {}, remark() {} };
  const walked = await walkImages({ path }, settings, visitor).catch(() => undefined);
  return walked?.isUsable && walked.images > 1 && frameNames(target, walked.images).every(isWritten)
    ? first
    : undefined;
}

/** The inputs that have no output yet. */
export async function unfinished(inputs: Input[], outputs: Outputs, recipe: Recipe): Promise<Input[]> {
  const claimed = new Set<string | undefined>();
  const wanted: Input[] = [];
  for (const input of inputs) {
    const proof = await proofOf(input, outputs, recipe);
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
