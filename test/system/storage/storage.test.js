import { chmodSync, closeSync, fchmodSync, openSync, readFileSync, readSync, writeSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { run } from '../../support/command.js';
import { scratch } from '../../support/scratch.js';

test('the storage is as odd as this suite assumes', () => {
  const fd = openSync(scratch().write('no-chmod/a', 'x'.repeat(99)), 'r+');
  onTestFinished(() => closeSync(fd));
  const buffer = Buffer.alloc(99);
  expect([0, null].map((at) => readSync(fd, buffer, 0, 99, at))).toEqual([7, 7]);
  // libuv goes on after a short write, so only the count of system calls shows one.
  const writes = () => Number(/syscw: (\d+)/.exec(readFileSync('/proc/thread-self/io', 'latin1'))[1]);
  const before = writes();
  writeSync(fd, buffer, 0, 99, 0);
  expect(writes() - before).toBe(4);
  expect(() => fchmodSync(fd, 0o600)).toThrow('ENOSYS');
});

test('--force replaces a file where there is no chmod', async () => {
  const folder = scratch({ a: 'P5 1 1 255\nA', 'no-chmod/a.pgm': 'old' });
  expect(() => chmodSync(folder.at('no-chmod/a.pgm'), 0o600)).toThrow('ENOSYS');
  expect(await run(folder, 'convert @a -o @no-chmod/a.pgm --force')).toEqual({ status: 0, out: '', err: '' });
  expect(readFileSync(folder.at('no-chmod/a.pgm'), 'latin1')).toBe('P5\n1 1\n255\nA');
});
