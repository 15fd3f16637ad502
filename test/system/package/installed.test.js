import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { range } from '../../support/expect.js';
import { runProgram } from '../../support/programs.js';
import { ROOT, scratch } from '../../support/scratch.js';
import { installTarball, TSC } from '../../support/tarball.js';

let app;
beforeAll(() => {
  app = installTarball();
  for (const number of range(100, 399)) app.write(`in/${number}.pgm`, `P2 1 1 999 ${number} `);
});
afterAll(() => app.remove());

test('import and require both work, and share one PnmError', () => {
  const program = `import { decode, PnmError } from 'pnm-wasm'; import { createRequire } from 'node:module';
    const require = createRequire(process.cwd() + '/');
    try { require('pnm-wasm/node').decodeFileSync('package.json') } catch (error) {
      console.log(JSON.stringify([error instanceof PnmError, require('pnm-wasm').decode === decode, decode(Buffer.from('P1 1 1 0')).data[0]]));
    }`;
  expect(runProgram(program, { cwd: app.at() })).toEqual([true, true, 1]);
});

test('pnm-wasm/decode gives the very same calls, and no others, under every condition of the main entry', () => {
  const program = `import * as main from 'pnm-wasm'; import * as part from 'pnm-wasm/decode';
    console.log(JSON.stringify(Object.keys(part).map((name) => part[name] === main[name] && name).join(' ')));`;
  expect(runProgram(program, { cwd: app.at() })).toBe(
    'AsyncPnmReader PnmError PnmReader check createWorkspace decode decodeAll decodeFrom decodeHeader init toImageData',
  );
  const { exports } = JSON.parse(readFileSync(app.at('node_modules/pnm-wasm/package.json'), 'utf8'));
  const conditionsOf = (entry) => JSON.stringify(exports[entry]).replace(/"\.\/.*?"/g, '');
  expect(conditionsOf('./decode')).toBe(conditionsOf('.'));
});

test('the package holds the library once for each kind of loader, and no declarations of internals', () => {
  const files = readdirSync(app.at('node_modules/pnm-wasm/dist'), { recursive: true }).filter((name) =>
    name.includes('.'),
  );
  const holding = (text) =>
    files.filter((name) => readFileSync(app.at(`node_modules/pnm-wasm/dist/${name}`)).includes(text));
  const folders = holding('HeaderScanner = class').map((name) => dirname(name));
  expect(folders.sort()).toEqual(['.', 'cjs', join('modules', 'header')]);
  expect(holding('interface SampleSink')).toEqual([]);
});

test('the main entry imports only its own files', () => {
  const importsOf = (name) =>
    [
      ...readFileSync(app.at(`node_modules/pnm-wasm/dist/${name}`), 'utf8').matchAll(/(?:from |import[ (])"([^"]+)"/g),
    ].map(([, path]) => path);
  const direct = importsOf('index.js');
  expect(direct.length).toBeGreaterThan(0);
  expect([...direct, ...direct.flatMap(importsOf)].filter((path) => !path.startsWith('./'))).toEqual([]);
});

test('decodeFiles runs a map on threads', () => {
  app.write('map.js', "import { invert } from 'pnm-wasm'; export default (image) => invert(image).data[0];");
  const program = `import { decodeFiles } from 'pnm-wasm/node';
    const results = [];
    for await (const { value, error } of decodeFiles(['in/100.pgm', 'map.js', 'in/399.pgm'], { threads: 2, map: './map.js' })) results.push(value ?? error.code);
    console.log(JSON.stringify(results));`;
  expect(runProgram(program, { cwd: app.at() })).toEqual([899, 'BAD_MAGIC', 600]);
});

test('the command converts on threads, by itself and when told to', () => {
  const stderr = '300 files: 300 written, 0 skipped, 0 failed\n';
  expect(app.shell('pnm-wasm convert in --out-dir png --to png')).toEqual({ status: 0, stdout: '', stderr });
  expect(readdirSync(app.at('png'))).toHaveLength(300);
  const line = 'find in -type f -print0 | pnm-wasm convert --files-from - --out-dir plain --to pgm --plain --threads 2';
  expect(app.shell(`${line} && cat plain/250.pgm`).stdout).toBe('P2\n1 1\n999\n250\n');
});

test.each([
  ['cat in/* | pnm-wasm convert - -o - --to pam | pnm-wasm info - | wc -l', 0, '300'],
  ['pnm-wasm info <(cat in/100.pgm)', 0, 'P2 1x1'],
  ['pnm-wasm check map.js', 1, 'BAD_MAGIC'],
  ['(yes "P1 1 1 0" || true) | pnm-wasm info - | head -1', 0, 'P1 1x1'],
  ['(yes || true) | pnm-wasm check -', 1, 'BAD_MAGIC'],
  ['pnm-wasm nothing 2>&1', 2, 'unknown command'],
])('%s', (line, status, words) => {
  expect(app.shell(line)).toEqual({ status, stdout: expect.stringContaining(words), stderr: '' });
});

test('an interrupt leaves nothing behind', async () => {
  const folder = scratch();
  const child = spawn(app.at('node_modules/.bin/pnm-wasm'), ['convert', '-', '-o', folder.at('out.png')]);
  child.stdin.write('P2 1 1 9 4 P2');
  await vi.waitFor(() => expect(folder.list()).toHaveLength(2), 30_000);
  child.kill('SIGINT');
  expect([await once(child, 'exit'), folder.list()]).toEqual([[null, 'SIGINT'], []]);
});

test('bytes that the package makes can go into a Blob', () => {
  const source = `import { decode, encode, repair } from 'pnm-wasm'; import { encodePng } from 'pnm-wasm/png';
    const { bytes } = repair(new Uint8Array());
    new Blob([bytes, encode(decode(bytes)), await encodePng(decode(bytes))]);`;
  app.write('blob.ts', source);
  expect(app.shell(`${TSC} --noEmit --strict --module nodenext blob.ts`)).toMatchObject({ status: 0, stdout: '' });
});

test.each(['es2022', 'es2022,dom'])('the types follow the options, with lib %s and no @types/node', (lib) => {
  app.write('types.ts', readFileSync(new URL('types.ts', import.meta.url)));
  const flags = `--noEmit --strict --exactOptionalPropertyTypes --module nodenext --lib ${lib} --types '' --skipLibCheck false`;
  expect(app.shell(`${TSC} ${flags} types.ts`)).toMatchObject({
    status: 0,
    stdout: '',
  });
});

test('an item keeps its type', () => {
  app.write('node-types.ts', readFileSync(new URL('node-types.ts', import.meta.url)));
  const flags = `--noEmit --strict --exactOptionalPropertyTypes --skipLibCheck --module nodenext --types node --typeRoots '${join(ROOT, 'node_modules/@types')}'`;
  expect(app.shell(`${TSC} ${flags} node-types.ts`)).toMatchObject({ status: 0, stdout: '' });
});

test("the compiler's messages name the mistake, and our types by their own names", () => {
  const lines = [
    "import { decode, transform } from 'pnm-wasm';",
    "transform(new Uint8Array(), { resize: { width: 9, fit: 'insde' } });",
    "transform(decode(new Uint8Array()), { resize: { width: 9, fit: 'insde' } });",
    'decode(new Uint8Array()).depth;',
  ];
  app.write('mistakes.ts', lines.join('\n'));
  const { stdout } = app.shell(`${TSC} --noEmit --strict --module nodenext mistakes.ts`);
  const [first, second, third] = stdout.split(/^(?=mistakes)/m);
  for (const message of [first, second]) expect(message).toContain(`Type '"insde"' is not assignable`);
  expect(third).toContain("on type 'Image<");
  expect(stdout).not.toMatch(/missing|_2/);
});
