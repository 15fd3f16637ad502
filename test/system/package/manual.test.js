import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as main from 'pnm-wasm';
import * as node from 'pnm-wasm/node';
import * as png from 'pnm-wasm/png';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { PAGES, SAMPLE_FILES, SAMPLES, samplesOf } from '../../support/samples.js';
import { ROOT } from '../../support/scratch.js';
import { installTarball, TSC } from '../../support/tarball.js';

const read = (page) => readFileSync(join(ROOT, page), 'utf8');
const headingsOf = (page) =>
  read(page)
    .match(/(?<=^#+ ).*/gm)
    .map((heading) => heading.toLowerCase().replaceAll(' ', '-').replace(/[`,]/g, ''));
const SCRIPTS = SAMPLES.filter(({ kind }) => kind.startsWith('js') && kind !== 'js recipe');
const COMMANDS = samplesOf('sh').flatMap(({ code }) => code.trim().split('\n'));
let app;

beforeAll(() => {
  app = installTarball();
  for (const [name, contents] of Object.entries(SAMPLE_FILES)) app.write(name, contents);
  for (const { name, code } of SCRIPTS) app.write(name, code);
});
afterAll(() => app.remove());

function run(line) {
  const { status, stdout, stderr } = app.shell(line);
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

test('every block is of a kind that some test runs, or is a diagram', () => {
  expect([...new Set(SAMPLES.map(({ kind }) => kind))].sort()).toEqual([
    'js',
    'js browser',
    'js jest',
    'js recipe',
    'js workerd',
    'make',
    'sh',
    'text',
  ]);
});

test('the scripts compile in strict mode', () => {
  const flags = '--noEmit --strict --allowJs --checkJs --module nodenext --types node --skipLibCheck';
  const names = SCRIPTS.map(({ name }) => name).join(' ');
  expect(run(`${TSC} ${flags} --typeRoots '${join(ROOT, 'node_modules/@types')}' ${names}`)).toBe('');
});

test.each(samplesOf('js'))('$name prints what it says', ({ name, prints }) => {
  expect(run(`node ${name}`).split('\n').slice(0, -1)).toEqual(prints);
});

test.each(COMMANDS.filter((line) => !line.startsWith('npm ')))('%s succeeds', (line) => {
  run(line);
});

test('the rule for make builds its target, and builds it again', () => {
  app.write('Makefile', samplesOf('make')[0].code);
  app.write('made.ppm', SAMPLE_FILES['photo.ppm']);
  expect(run('make made.png && make --always-make made.png').match(/convert made.ppm/g)).toHaveLength(2);
  expect(existsSync(app.at('made.png'))).toBe(true);
});

test('the manual names every export, and only scripts that exist', () => {
  const manual = PAGES.map(read).join('');
  expect(Object.keys({ ...main, ...node, ...png }).filter((name) => !new RegExp(`\`${name}\\b`).test(manual))).toEqual(
    [],
  );
  const named = [...manual.matchAll(/npm run ([\w:]+)/g)].map(([, name]) => name);
  expect(Object.keys(JSON.parse(read('package.json')).scripts)).toEqual(expect.arrayContaining(named));
});

test.each(PAGES)('the links of %s lead somewhere, in the installed package', (page) => {
  for (const [, file, anchor] of read(page).matchAll(/\]\(([^)#]+)(?:#([^)]+))?\)/g)) {
    const target = join(dirname(page), file);
    expect(existsSync(app.at(join('node_modules/pnm-wasm', target))), target).toBe(true);
    if (anchor) expect(headingsOf(target), target).toContain(anchor);
  }
});
