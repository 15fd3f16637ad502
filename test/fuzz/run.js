// Usage: npm run fuzz -- [--runs COUNT] [--seed FIRST] [--large]
// Each input comes from one seed; the first is random by default. --large makes only the slow shapes that are
// otherwise rare: very deep pixels, and images of several strips.
import { parseArgs } from 'node:util';
import { text } from '../support/bytes.js';
import { runTrial, trialOf } from './oracles.js';

const MOST_FAILURES = 10;
const { values } = parseArgs({
  options: { runs: { type: 'string' }, seed: { type: 'string' }, large: { type: 'boolean' } },
});
const runs = Number(values.runs ?? 200_000);
const first = Number(values.seed ?? Math.floor(Math.random() * 2 ** 31));
if (!(runs >= 1) || !Number.isInteger(first)) throw new Error('--runs and --seed must be whole numbers');
// Most of an expected error's cost is its stack.
if (runs > 1) Error.stackTraceLimit = 0;

const outcomes = {};
let [passed, failed] = [0, 0];
for (let seed = first; seed < first + runs && failed < MOST_FAILURES; seed++) {
  const trial = trialOf(seed, values.large);
  try {
    const outcome = await runTrial(trial);
    outcomes[outcome] = (outcomes[outcome] ?? 0) + 1;
    passed++;
  } catch (error) {
    failed++;
    console.log(
      `\nnpm run fuzz -- --runs 1 --seed ${seed}${values.large ? ' --large' : ''}\n${JSON.stringify(trial.options)}`,
    );
    console.log(`${trial.input.length} bytes: ${JSON.stringify(text(trial.input.subarray(0, 300)))}\n${error.stack}`);
  }
}
console.log(`Seeds from ${first}: ${JSON.stringify(outcomes)}`);
console.log(`fuzz: ${passed} passed, ${failed} failed`);
process.exitCode = +(failed > 0);
