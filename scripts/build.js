// Builds dist/: the kernels, the bundles that inline them, and the declarations.
import { copyFileSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import * as assemblyscript from 'assemblyscript/asc';
import { bundleCode, bundleDeclarations, writeDecodeEntry, writeWorkerd } from './bundle.js';
import { inlineModules } from './inline.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
for (const folder of ['dist', 'src/generated', 'examples/viewer/generated']) {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
}

async function compile(entries) {
  let binary;
  const { error } = await assemblyscript.main([...entries, '--config', 'asconfig.json'], {
    stderr: process.stderr,
    writeFile(_, contents) {
      binary = contents;
    },
  });
  if (error) throw error;
  return binary;
}

// Each folder of assembly/ is a capability. They are inlined apart, so that a bundle carries only those that it uses.
const capabilities = readdirSync('assembly').filter((name) => !name.includes('.'));
const entryOf = (name) => `assembly/${name}/index.ts`;
const modules = {};
for (const name of capabilities) modules[name] = await compile([entryOf(name)]);
const whole = await compile(capabilities.map(entryOf));
writeFileSync('dist/kernels.wasm', whole);
for (const [name, source] of inlineModules(modules, whole)) writeFileSync(`src/generated/${name}.ts`, source);

// The viewer is built from the published package, which has no source.
copyFileSync('src/internal/visible-range.ts', 'examples/viewer/generated/visible-range.ts');

await bundleCode();
bundleDeclarations();
await writeDecodeEntry();
writeWorkerd();
writeFileSync('src/generated/built', '');
