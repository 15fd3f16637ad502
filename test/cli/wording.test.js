// The command words each fault's remedy with its own flags, and leaves all other text as it is.
import { create } from 'tar';
import { expect, test } from 'vitest';
import { run } from '../support/command.js';
import { scratch } from '../support/scratch.js';

const GOOD = 'P5 2 1 255\nAB';

test('a path that holds the name of an option is not rewritten', async () => {
  const { status, err } = await run(scratch(), 'info @absent/maxBytes.pgm');
  expect(status).toBe(1);
  expect(err).toContain('absent/maxBytes.pgm');
  expect(err).not.toContain('--max-bytes');
});

test("a file's own quoted text is not rewritten", async () => {
  const { out, err } = await run(scratch({ a: `${GOOD}maxBytes repair() byteOrder` }), 'check @a');
  expect(out + err).toContain("beginning with 'maxBytes repair() byteOrder'");
});

test('a limit is named by its flag', async () => {
  const { err } = await run(scratch({ a: GOOD }), 'info @a --max-header-bytes 4');
  expect(err).toContain('more than --max-header-bytes (4); raise it');
});

test('--recover is advised only where repair has not declined', async () => {
  const row = Array.from({ length: 40 }, (_, column) => String.fromCharCode(32 + column * 2)).join('');
  const whole = row.repeat(60);
  const folder = scratch({
    cut: `P5 40 60 255\n${whole.slice(0, -13)}`,
    broken: `P5 40 60 255\n${whole.slice(0, 1000)}${whole.slice(1013)}`,
  });
  expect((await run(folder, 'check @cut')).out).toContain('--recover');
  const { status, out } = await run(folder, 'check @broken');
  expect(status).toBe(1);
  expect(out).toContain('The picture breaks at about row');
  expect(out).not.toContain('--recover');
});

test.each(['check @set.tar', 'convert @set.tar -o @out.png'])('%s names the archive', async (line) => {
  // The name of the second begins as a magic number does.
  for (const name of ['a.pgm', 'P5.pgm']) {
    const folder = scratch({ [name]: GOOD });
    create({ sync: true, cwd: folder.at(), file: folder.at('set.tar') }, [name]);
    const { status, out, err } = await run(folder, line);
    expect(status).toBe(1);
    expect(out + err).toContain('tar archive');
    expect(out + err).not.toContain('--recover');
  }
});
