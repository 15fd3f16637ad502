// Holds each SIMD kernel against its twin. A kernel is tested by being listed in kernel-calls.js.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { TWINS } from '../../src/scalar/index.ts';
import { FIRST_STRIP, INPUT, SCRATCH_BYTES, SLACK, STATE, TABLE } from '../../src/wasm/constants.ts';
import { createRandom } from '../support/random.js';
import { ROOT } from '../support/scratch.js';
import { sized } from '../support/sizes.js';
import { CALLS } from './kernel-calls.js';

const pages = SCRATCH_BYTES / 0x10000;
const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
const module = new WebAssembly.Module(readFileSync(join(ROOT, 'dist/kernels.wasm')));
const kernels = new WebAssembly.Instance(module, { env: { memory } }).exports;
const plainBuffer = new ArrayBuffer(SCRATCH_BYTES);
const twins = Object.assign({}, ...Object.values(TWINS).map((make) => make(plainBuffer)));
const [fast, plain] = [Buffer.from(memory.buffer), Buffer.from(plainBuffer)];
const NOISE = ((random) => Buffer.alloc(TABLE).map(() => random.between(0, 255)))(createRandom(1));

test('every kernel has a twin, and is listed', () => {
  expect(Object.keys(twins).sort()).toEqual(Object.keys(kernels).sort());
  expect(Object.keys(CALLS).sort()).toEqual(Object.keys(kernels).sort());
});

/** One NaN is as good as another. */
function unifyNans(bytes, at, length, size) {
  const [read, write] = size === 8 ? ['readDoubleLE', 'writeDoubleLE'] : ['readFloatLE', 'writeFloatLE'];
  for (let place = at; place < at + length; place += size)
    if (Number.isNaN(bytes[read](place))) bytes[write](Number.NaN, place);
}

test.each(Object.keys(CALLS))('%s equals its twin, and stays within its slack', (name) => {
  for (let seed = 0; seed < sized(40, 1500); seed++) {
    const random = createRandom(seed);
    // The guard bytes are noise, which a kernel may read but must not take notice of.
    NOISE.copy(plain, INPUT, INPUT);
    const [from, to] = [INPUT + random.between(8, 40), FIRST_STRIP + random.between(0, 40)];
    const count = random.between(1, random.pick([20, 150, 3000]));
    const call = CALLS[name]({ random, memory: plain, from, to, count });
    plain.copy(fast, INPUT, INPUT);
    plain.copy(fast, STATE, STATE, STATE + 32);
    const label = `seed ${seed}: ${name}(${call.values})`;
    const result = twins[name](...call.values);
    expect(kernels[name](...call.values), label).toBe(result);

    const length = call.length?.call?.(undefined, result) ?? call.length ?? 0;
    for (const bytes of [fast, plain]) {
      if (call.floats) unifyNans(bytes, to, length, call.floats);
      if (!call.isExact) bytes.fill(0, to + length, to + (call.reach ?? length) + SLACK);
    }
    const stateOf = (bytes) => call.state?.(bytes.subarray(STATE));
    expect(stateOf(fast), label).toEqual(stateOf(plain));
    if (fast.compare(plain, INPUT, TABLE, INPUT, TABLE)) {
      const at = fast.findIndex((byte, index) => index >= INPUT && byte !== plain[index]);
      expect.fail(`${label}: byte ${at - to} of ${length} is ${fast[at]}, not ${plain[at]}`);
    }
  }
});
