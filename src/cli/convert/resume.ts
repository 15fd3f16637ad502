// --skip-existing. Outputs appear whole or not at all, so one that exists is finished.
import type { Input } from '../inputs/find-inputs.js';
import { entryAt, statusOf } from '../paths.js';
import { frameName, LEAST_FRAME_DIGITS } from './names.js';
import type { Outputs } from './outputs.js';

const MOST_FRAME_DIGITS = 7;

/** The file that shows that a target has been written: itself, or its first frame. */
function proofOf(target: string, allTargets: Set<string>): string | undefined {
  if (statusOf(target)?.isFile()) return target;
  for (let digits = LEAST_FRAME_DIGITS; digits <= MOST_FRAME_DIGITS; digits++) {
    const first = frameName(target, 1, digits);
    // An input that is itself called a-0001.ppm says nothing about a.ppm.
    if (allTargets.has(first)) continue;
    if (statusOf(first)?.isFile() && statusOf(frameName(target, 2, digits))) return first;
  }
  return undefined;
}

/** The inputs that have no output yet. Nothing is read of any. */
export function unfinished(inputs: Input[], targetOf: (input: Input) => string, outputs: Outputs): Input[] {
  const allTargets = new Set(inputs.map(targetOf));
  const claimed = new Set<string | undefined>();
  return inputs.filter((input) => {
    const proof = proofOf(targetOf(input), allTargets);
    if (proof === undefined) return true;
    const entry = entryAt(proof);
    // Where two inputs share a name, the file is the first one's. The second is tried, and gets its error again.
    if (claimed.has(entry)) return true;
    claimed.add(entry);
    outputs.keep(input.path, proof);
    return false;
  });
}
