// The declarations' comments, which an editor shows on hover.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as main from 'pnm-wasm';
import * as node from 'pnm-wasm/node';
import * as png from 'pnm-wasm/png';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ROOT } from '../../support/scratch.js';
import { installTarball, TSC } from '../../support/tarball.js';

const ENTRIES = { 'pnm-wasm': main, 'pnm-wasm/node': node, 'pnm-wasm/png': png };
/** What the examples may speak of without making it. */
const GIVEN = `import type { Header, Image } from 'pnm-wasm';
  declare const bytes: Uint8Array, blob: Blob, paths: string[], image: Image, header: Header;
  declare const canvas: HTMLCanvasElement, kernels: WebAssembly.Module;
  declare const reader: PnmReader, asyncReader: AsyncPnmReader, writer: PnmWriter, asyncWriter: AsyncPnmWriter;`;
const COMMENT = String.raw`(/\*\*(?:(?!\*/)[^])*\*/\s+)?`;
let app;
let declarations;
const read = (name) => readFileSync(app.at(`node_modules/pnm-wasm/dist/${name}`), 'utf8');

beforeAll(() => {
  app = installTarball();
  declarations = ['index', 'node/index', 'png/index'].map((name) => read(`${name}.d.ts`)).join('');
});
afterAll(() => app.remove());

/** Each match of the pattern's one group, with the comment before it. */
function commented(text, pattern) {
  return [...text.matchAll(new RegExp(COMMENT + pattern, 'g'))].map(([, comment = '', name]) => ({ name, comment }));
}

const lacking = (members, tag) => members.filter(({ comment }) => !comment.includes(tag)).map(({ name }) => name);

test('every public call has an example, and says what it throws', () => {
  const classes = declarations.match(/^export declare class .*?\n}/gms).join('\n');
  const methods = commented(classes, String.raw`\b((?:read|write)[A-Z]\w+|finish|release)[<(]`);
  const calls = commented(declarations, String.raw`export declare (?:function|class) (\w+)`);
  expect(new Set(calls.map(({ name }) => name))).toEqual(new Set(Object.keys({ ...main, ...node, ...png })));
  expect(methods).toHaveLength(18);
  expect(lacking([...calls, ...methods], '@example')).toEqual([]);
  expect(lacking([...calls, ...methods], '@throws')).toEqual(['PnmError', 'release', 'release']);
});

test('every option has a comment, and its default unless it must be given', () => {
  const groups = declarations.match(/interface (\w*Options|Region|Resize|Normalize)\b.*?\n}/gs).join('\n');
  const optional = commented(groups, String.raw`(?<= {4})(\w+)\?:`);
  expect(optional.map(({ name }) => name)).toContain('shortSide');
  expect(lacking(optional, '@default')).toEqual([]);
  expect(groups.match(/(?<!\*\/\n)^ {4}\w+\??:.*/gm)).toBeNull();
});

test('the examples compile in strict mode', () => {
  const examples = [...declarations.matchAll(/@example\n((?: +\* .+\n)+)/g)].map(([, lines]) =>
    lines.replace(/^ +\* /gm, ''),
  );
  expect(examples).toHaveLength(declarations.match(/@example/g).length);
  const imports = Object.entries(ENTRIES).map(([entry, names]) => `import { ${Object.keys(names)} } from '${entry}';`);
  app.write('examples.ts', [...imports, GIVEN, ...examples.map((example) => `{\n${example}}`)].join('\n'));
  const flags = `--noEmit --strict --skipLibCheck --module nodenext --types node --typeRoots '${join(ROOT, 'node_modules/@types')}'`;
  expect(app.shell(`${TSC} ${flags} examples.ts`)).toMatchObject({ status: 0, stdout: '' });
});

test('no script carries those comments', () => {
  const names = readdirSync(app.at('node_modules/pnm-wasm/dist'), { recursive: true });
  expect(names.filter((name) => name.endsWith('.js') && /@(example|throws|default)/.test(read(name)))).toEqual([]);
});
