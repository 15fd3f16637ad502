import { expect, test } from 'vitest';
import { sized } from '../support/sizes.js';
import { runTrial, trialOf } from './oracles.js';

test('fuzzed inputs satisfy the oracles, and reach every code', async () => {
  const outcomes = new Set();
  for (let seed = 1; seed <= sized(500, 4000); seed++) outcomes.add(await runTrial(trialOf(seed)));
  // Every code but WASM_UNAVAILABLE, and success.
  expect(outcomes.size).toBe(12);
});
