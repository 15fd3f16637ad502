// The real command, in a process of its own, on real files, pipes and signals.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  chmodSync,
  closeSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  truncateSync,
} from 'node:fs';
import { open } from 'node:fs/promises';
import { constants } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test, vi } from 'vitest';
import { run, withSlashes } from '../support/command.js';
import { makeFifo, openPipe } from '../support/pipes.js';
import { IS_WINDOWS } from '../support/programs.js';
import { HAS_LINKS, ROOT, scratch } from '../support/scratch.js';
import { sized } from '../support/sizes.js';

const BIN = join(ROOT, 'dist/cli/bin.js');
const GOOD = 'P5 2 1 255\n\x7f\x01';
const onLinux = test.skipIf(process.platform !== 'linux');

/** Runs the command with no shell, and gives all that it prints. `flags` are Node's own. */
function command(folder, line, { flags = [], env, ...options } = {}) {
  const words = [...flags, BIN, ...line.split(' ').filter(Boolean)];
  const environment = { ...process.env, FORCE_COLOR: '0', ...env };
  const result = spawnSync(process.execPath, words, {
    cwd: folder.at(),
    env: environment,
    timeout: 60_000,
    ...options,
  });
  return { status: result.status, out: withSlashes(`${result.stdout}`), err: withSlashes(`${result.stderr}`) };
}

const someFiles = () =>
  scratch({
    'a.pgm': GOOD,
    'set/b.pgm.gz': gzipSync(GOOD),
    'set/c.phm': 'Ph 1 1 1\n8\0',
    'set/._b.pgm': '\0\x05\x16\x07',
  });

test.each([
  ['info', { input: GOOD }, /^\(standard input\): P5 2x1/],
  ['a.pgm', {}, /^a\.pgm: P5 2x1.*\n▀ \n$/],
  ['', { input: GOOD }, /\n▀ \n$/],
  ['a.pgm', { env: { FORCE_COLOR: '1' } }, /38;2;127/],
  ['show a.pgm', {}, /38;2;127/],
  ['-v', {}, /^[\d.]+\n$/],
  ['-v', {}, /^[\d.]+\n$/],
  ['check *.pgm **/*.{gz,phm}', {}, /^3 files checked, 0 bad/],
  ['check set', {}, /^2 files checked, 0 bad/],
])('pnm-wasm %s, with %j', (line, options, pattern) => {
  expect(command(someFiles(), line, options).out).toMatch(pattern);
});

test.each([
  ['info *.ppm', 1, 'No file has this name'],
  ['info', 2, 'no input'],
])('pnm-wasm %s fails', (line, status, words) => {
  const outcome = command(someFiles(), line, { stdio: ['ignore', 'pipe', 'pipe'] });
  expect(outcome).toMatchObject({ status, err: expect.stringContaining(words) });
});

test('convert takes a pipe, and a folder', () => {
  const folder = someFiles();
  command(folder, 'convert out/a.png', { input: GOOD });
  command(folder, 'convert set --out-dir out --to png');
  expect(folder.list('out')).toEqual(['a.png', 'b.png', 'c.png']);
});

test('the command works with no WebAssembly', () => {
  const folder = scratch({ a: GOOD });
  command(folder, 'convert a b.png --resize 1', { flags: ['--jitless'] });
  expect(command(folder, 'convert b.png -o - --to pgm --plain').out).toBe('P2\n1 1\n255\n64\n');
});

test.runIf(HAS_LINKS)('linked folders are searched once, and link/.. is where the system says', async () => {
  const folder = scratch({
    'set/a.pgm': GOOD,
    'far/inner/bad.pgm': 'P5',
    'far/data/b.pgm': GOOD,
    'set/data/c.pgm': GOOD,
  });
  symlinkSync(folder.at('far/inner'), folder.at('set/link'));
  symlinkSync(folder.at('set'), folder.at('set/loop'));
  expect((await run(folder, 'check @set')).out).toContain('3 files checked, 1 bad');
  // Windows drops `link/..` before it looks at the link.
  if (IS_WINDOWS) return;
  expect(command(folder, 'info set/link/../data').out).toMatch(/^set\/link\/\.\.\/data\/b\.pgm: P5.*\n$/);
});

// On Windows and macOS, every name is Unicode.
onLinux.each([
  [1, 'info $file'],
  [1, 'info $folder'],
  [1, 'info .'],
  [1, 'info "*.pgm"'],
  [1, 'info "**/b.pgm"'],
  [1, 'convert . --out-dir out --to png --threads 1'],
  [2, 'check --files-from <(ls)'],
  [2, 'convert a.pgm $file.png'],
])('a name that is not UTF-8 is an error that says so: %i for %s', (status, words) => {
  const line = `file=$'caf\\xe9.pgm' folder=$'d\\xe9'; mkdir $folder; cp a.pgm $file; cp a.pgm $folder/b.pgm
    '${process.execPath}' '${BIN}' ${words}; status=$?; rm -r $file $folder; exit $status`;
  const options = { cwd: scratch({ 'a.pgm': GOOD }).at(), encoding: 'utf8' };
  expect(spawnSync('bash', ['-c', line], options)).toMatchObject({
    status,
    stderr: expect.stringContaining('not UTF-8'),
  });
});

test('--force keeps the mode, and syncs before it replaces', () => {
  const spy = `import fs from 'node:fs';
    const { prototype } = (await fs.promises.open('a').then((handle) => (handle.close(), handle))).constructor, { sync } = prototype;
    prototype.sync = function () { console.log(fs.readFileSync('b.pgm', 'utf8')); return sync.call(this) };`;
  const folder = scratch({ a: GOOD, 'b.pgm': 'old', 'spy.mjs': spy });
  chmodSync(folder.at('b.pgm'), 0o600);
  const { mode } = statSync(folder.at('b.pgm'));
  expect(command(folder, 'convert a -o b.pgm --force', { flags: ['--import', './spy.mjs'] }).out).toBe('old\n');
  expect([statSync(folder.at('b.pgm')).mode, readFileSync(folder.at('b.pgm'), 'latin1')[0]]).toEqual([mode, 'P']);
});

// Elsewhere, a file can be replaced while it is open.
test.runIf(IS_WINDOWS)('--force says so if another program has the file open', () => {
  const folder = scratch({ a: GOOD, 'b.pgm': 'old' });
  const descriptor = openSync(folder.at('b.pgm'));
  const outcome = command(folder, 'convert a -o b.pgm --force');
  closeSync(descriptor);
  expect(outcome).toMatchObject({ status: 1, err: expect.stringContaining('b.pgm is open in another program') });
  expect([folder.list(), readFileSync(folder.at('b.pgm'), 'utf8')]).toEqual([['a', 'b.pgm'], 'old']);
});

// Only there is a second device sure to be at hand.
onLinux('an output subfolder may be on another device', async () => {
  const folder = scratch({ 'in/a.pgm': GOOD, 'in/far/b.pgm': GOOD, 'out/keep': '' });
  const far = mkdtempSync('/dev/shm/pnm-wasm-test-');
  onTestFinished(() => rmSync(far, { recursive: true }));
  symlinkSync(far, folder.at('out/far'));
  expect(await run(folder, 'convert @in --out-dir @out --to png')).toEqual({ status: 0, out: '', err: '' });
  expect([readdirSync(far), readdirSync(folder.at('out'))]).toEqual([['b.png'], ['a.png', 'far', 'keep']]);
});

const AS_PROCESS_ONE = ['--map-root-user', '--pid', '--fork', '--kill-child'];

// Only Linux has namespaces, and a container may forbid them.
test.skipIf(spawnSync('unshare', [...AS_PROCESS_ONE, 'true']).status !== 0).each(['convert pipe b.png', 'check pipe'])(
  'as process 1, SIGTERM ends %s',
  async (line) => {
    const folder = scratch();
    makeFifo(folder.at('pipe'));
    const child = spawn('unshare', [...AS_PROCESS_ONE, process.execPath, BIN, ...line.split(' ')], {
      cwd: folder.at(),
    });
    onTestFinished(() => child.kill('SIGKILL'));
    // This waits until the command has opened the pipe.
    const writer = await open(folder.at('pipe'), 'w');
    onTestFinished(() => writer.close());
    process.kill(Number(readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, 'utf8')), 'SIGTERM');
    expect([await once(child, 'exit'), readdirSync(folder.at())]).toEqual([[143, null], ['pipe']]);
  },
);

test.each(['check -', 'check pipe', 'convert pipe b.png'])(
  '%s does not wait for the writer of a bad pipe',
  async (line) => {
    const folder = scratch();
    const { path, writer } = await openPipe(folder);
    writer.write('junk\n');
    const words = line.split(' ').map((word) => (word === 'pipe' ? path : word));
    const child = spawn(process.execPath, [BIN, ...words], { cwd: folder.at() });
    child.stdin.write('junk\n');
    expect(await once(child, 'exit')).toEqual([1, null]);
  },
);

// On Windows one process cannot send another a signal, so the command raises it on itself.
test.each(['SIGINT', 'SIGHUP'])('on %s, convert cleans up and ends with no error of its own', (signal) => {
  const raise = `import fs from 'node:fs';
    setInterval(() => fs.readdirSync('.').length > 2 && process.emit('${signal}', '${signal}'), 5).unref();`;
  const folder = scratch({ frames: 'P1 1 1 0\n'.repeat(1e5), 'raise.mjs': raise });
  const { status, err } = command(folder, 'convert frames a.png --threads 0', { flags: ['--import', './raise.mjs'] });
  expect([status, err]).toEqual([IS_WINDOWS ? 128 + constants.signals[signal] : null, '']);
  expect(folder.list()).toEqual(['frames', 'raise.mjs']);
});

// On Windows one process cannot send another a signal: `kill` ends it at once.
test
  .skipIf(IS_WINDOWS)
  .each([
    ['SIGINT', 'huge --force -o old.png'],
    ['SIGINT', 'huge --force -o old.png --threads 0'],
    ['SIGINT', 'huge -o new/deep/a.pgm --threads 0 --range auto'],
    ['SIGINT', `${'frames '.repeat(50)}--out-dir . --to png --threads 2`],
    ...['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'].map((signal) => [signal, 'pipe --force -o old.png']),
  ])('%s ends convert %s, keeps old files and leaves nothing', async (signal, line) => {
  // Left alone, none of these would end within the test's time.
  const head = 'P5 100000 9000000 255\n';
  const folder = scratch({ huge: head, frames: 'P1 1 1 0\n'.repeat(1e5), 'old.png': 'precious' });
  truncateSync(folder.at('huge'), head.length + 9e11);
  makeFifo(folder.at('pipe'));
  const child = spawn(process.execPath, [BIN, 'convert', ...line.split(' ')], { cwd: folder.at() });
  onTestFinished(() => child.kill('SIGKILL'));
  await vi.waitFor(() => expect(readdirSync(folder.at()).length).toBeGreaterThan(4), 30_000);
  await new Promise((resolve) => setTimeout(resolve, sized(200, 500)));
  child.kill(signal);
  expect(await once(child, 'exit')).toEqual([null, signal]);
  expect([readdirSync(folder.at()), readFileSync(folder.at('old.png'), 'utf8')]).toEqual([
    ['frames', 'huge', 'old.png', 'pipe'],
    'precious',
  ]);
});
