import { AsyncPnmReader, decode, decodeAll, PnmReader, repair } from 'pnm-wasm';
import { expect, test } from 'vitest';
import { bytes } from '../support/bytes.js';

function errorOf(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('It did not throw');
}

test('an error has its problem and its remedies as values', () => {
  const { message, problem, remedies } = errorOf(() => decode(bytes('P5 2 1 255\nAB'), { maxBytes: 1 }));
  expect(remedies[0]).toEqual({ action: 'raise', option: 'maxBytes', limit: 1 });
  expect(problem).not.toContain('maxBytes');
  expect(message).toContain(`${problem}, more than maxBytes (1); raise it`);
});

test('warnings and findings have them too, also in a copy', () => {
  const input = bytes('P2 2 1 255\n1 2 bye');
  const [warning] = decode(input).warnings;
  expect(warning.remedies).toEqual([{ action: 'repair' }]);
  expect(JSON.parse(JSON.stringify(warning)).remedies).toEqual([{ action: 'repair' }]);
  const [finding] = repair(bytes('\xef\xbb\xbfP2 1 1 9\n4\n')).findings;
  expect(finding.problem).toBe('The file begins with a UTF-8 byte-order mark');
  expect(structuredClone(finding)).toMatchObject({ problem: finding.problem, guess: false });
});

test.each([{ resize: { width: 1 } }, { range: 'auto' }])('a reader that is given %j advises transform', (options) => {
  const input = bytes('P5 2 1 255\nAB');
  const calls = [
    () => new PnmReader(input, options),
    () => new AsyncPnmReader(input, options),
    () => decodeAll(input, options),
  ];
  for (const call of calls) {
    const { message } = errorOf(call);
    expect(message).toMatch(/transform on each image/);
    expect(message).not.toContain('transformFrom');
  }
});
