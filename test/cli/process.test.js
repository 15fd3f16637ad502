// The real command, in a process of its own, on real files, pipes and signals.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  chmodSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  truncateSync,
} from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test, vi } from 'vitest';
import { run } from '../support/command.js';
import { makePipe } from '../support/programs.js';
import { ROOT, scratch } from '../support/scratch.js';

const BIN = join(ROOT, 'dist/cli/bin.js');
const GOOD = 'P5 2 1 255\n\x7f\x01';
const onLinux = test.skipIf(process.platform !== 'linux');

function shell(folder, line) {
  const options = { cwd: folder.at(), encoding: 'utf8', timeout: 60_000, env: { ...process.env, FORCE_COLOR: '0' } };
  return spawnSync('bash', ['-c', `pnm-wasm() { '${process.execPath}' '${BIN}' "$@"; }; ${line}`], options);
}

test.each([
  ['cat a.pgm | pnm-wasm info', /^\(standard input\): P5 2x1/],
  ['cat a.pgm | pnm-wasm convert b.png && ls', /b\.png/],
  ['pnm-wasm a.pgm', /^a\.pgm: P5 2x1.*\n▀ \n$/],
  ['cat a.pgm | pnm-wasm', /\n▀ \n$/],
  ['FORCE_COLOR=1 pnm-wasm a.pgm', /38;2;127/],
  ['pnm-wasm show a.pgm', /38;2;127/],
  ['pnm-wasm -v; pnm-wasm -V', /^[\d.]+\n[\d.]+\n$/],
  ["pnm-wasm check '*.pgm' '**/*.{gz,phm}'", /^3 files checked, 0 bad/],
  ['pnm-wasm check set', /^2 files checked, 0 bad/],
  ["pnm-wasm info '*.ppm' 2>&1", /No file has this name/],
  ['pnm-wasm info </dev/null 2>&1; echo $?', /no input.*\n2\n/],
  ['pnm-wasm convert set --out-dir out --to png && ls out', /^b\.png\nc\.png\n$/],
])('%s', (line, pattern) => {
  const folder = scratch({
    'a.pgm': GOOD,
    'set/b.pgm.gz': gzipSync(GOOD),
    'set/c.phm': 'Ph 1 1 1\n8\0',
    'set/._b.pgm': '\0\x05\x16\x07',
  });
  expect(shell(folder, line).stdout).toMatch(pattern);
});

test('the command works with no WebAssembly', () => {
  const { stdout } = shell(
    scratch({ a: GOOD }),
    `node --jitless '${BIN}' convert a b.png --resize 1 && pnm-wasm convert b.png -o - --to pgm --plain`,
  );
  expect(stdout).toBe('P2\n1 1\n255\n64\n');
});

test('linked folders are searched once, and link/.. is where the system says', async () => {
  const folder = scratch({
    'set/a.pgm': GOOD,
    'far/inner/bad.pgm': 'P5',
    'far/data/b.pgm': GOOD,
    'set/data/c.pgm': GOOD,
  });
  symlinkSync(folder.at('far/inner'), folder.at('set/link'));
  symlinkSync(folder.at('set'), folder.at('set/loop'));
  expect((await run(folder, 'check @set')).out).toContain('3 files checked, 1 bad');
  expect(shell(folder, 'pnm-wasm info set/link/../data').stdout).toMatch(/^set\/link\/\.\.\/data\/b\.pgm: P5.*\n$/);
});

onLinux('names that are not UTF-8 work, wherever they come from', () => {
  const line = `mkdir $'d\\xe9'; cp a $'d\\xe9/caf\\xe9.pgm'
    pnm-wasm info $'d\\xe9/caf\\xe9.pgm' $'d\\xe9' && find $'d\\xe9' -type f | pnm-wasm check --files-from - &&
    pnm-wasm convert $'d\\xe9' --out-dir $'o\\xff' --to png --threads 1 && test -f $'o\\xff/caf\\xe9.png'; status=$?; rm -r d* o*; exit $status`;
  expect(shell(scratch({ a: GOOD }), line)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^d\\udce9\/caf\\udce9\.pgm: P5.*1 file checked/s),
  });
});

test('--force keeps the mode, and syncs before it replaces', () => {
  const spy = `import fs from 'node:fs';
    const { prototype } = (await fs.promises.open('a').then((handle) => (handle.close(), handle))).constructor, { sync } = prototype;
    prototype.sync = function () { console.log(fs.readFileSync('b.pgm', 'utf8')); return sync.call(this) };`;
  const folder = scratch({ a: GOOD, 'b.pgm': 'old', 'spy.mjs': spy });
  chmodSync(folder.at('b.pgm'), 0o600);
  expect(shell(folder, `node --import ./spy.mjs '${BIN}' convert a -o b.pgm --force`).stdout).toBe('old\n');
  expect([statSync(folder.at('b.pgm')).mode & 0o777, readFileSync(folder.at('b.pgm'), 'latin1')[0]]).toEqual([
    0o600,
    'P',
  ]);
});

test.skipIf(!existsSync('/dev/shm'))('an output subfolder may be on another device', async () => {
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
    makePipe(folder.at('pipe'));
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
    makePipe(folder.at('pipe'));
    const writer = spawn('sh', ['-c', 'exec 3<>pipe; echo junk >&3; exec sleep 999'], {
      cwd: folder.at(),
      stdio: 'ignore',
    });
    onTestFinished(() => writer.kill());
    const child = spawn(process.execPath, [BIN, ...line.split(' ')], { cwd: folder.at() });
    child.stdin.write('junk\n');
    expect(await once(child, 'exit')).toEqual([1, null]);
  },
);

test.each([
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
  makePipe(folder.at('pipe'));
  const child = spawn(process.execPath, [BIN, 'convert', ...line.split(' ')], { cwd: folder.at() });
  onTestFinished(() => child.kill('SIGKILL'));
  await vi.waitFor(() => expect(readdirSync(folder.at()).length).toBeGreaterThan(4), 30_000);
  await new Promise((resolve) => setTimeout(resolve, 500));
  child.kill(signal);
  expect(await once(child, 'exit')).toEqual([null, signal]);
  expect([readdirSync(folder.at()), readFileSync(folder.at('old.png'), 'utf8')]).toEqual([
    ['frames', 'huge', 'old.png', 'pipe'],
    'precious',
  ]);
});
