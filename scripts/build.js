// Builds dist/: the kernels, the bundles that inline them, and the declarations.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import * as assemblyscript from 'assemblyscript/asc';
import { build } from 'esbuild';
import { inlineModules } from './inline.js';
import { writeCommonJs, writeWorkerd } from './variants.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
rmSync('dist', { recursive: true, force: true });
rmSync('src/generated', { recursive: true, force: true });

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
for (const folder of ['dist', 'src/generated']) mkdirSync(folder, { recursive: true });
writeFileSync('dist/kernels.wasm', whole);
writeFileSync('src/generated/modules.ts', inlineModules(modules, whole));

/** Makes each entry import the main one, so that all of that lands in one chunk: each further file costs a millisecond. */
function shareMainEntry({ onLoad }) {
  const line = `import ${JSON.stringify(resolve('src/index.ts'))};`;
  onLoad({ filter: /(fallback|(png|node).index)\.ts$/ }, ({ path }) => ({
    contents: line + readFileSync(path),
    loader: 'ts',
  }));
}

/** webpack keeps an unused class that has a key such as `[Symbol.iterator]`, and all that it calls, unless told this. */
function withDroppableClasses(code) {
  return code.replace(/^var (\w+) = class (\{\n.*?^\});$/gms, (whole, name, body) =>
    /\*\[Symbol\./.test(body) ? `var ${name} = /* @__PURE__ */ (() => class ${name} ${body})();` : whole,
  );
}

const bundle = (outdir, entryPoints, plugins) =>
  build({
    entryPoints,
    outdir,
    chunkNames: 'shared-[hash]',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'neutral',
    target: 'es2022',
    packages: 'external',
    plugins,
    logOverride: { 'ignored-bare-import': 'silent' },
  });
await bundle(
  'dist',
  ['src/index.ts', 'src/fallback.ts', 'src/png/index.ts', 'src/node/index.ts', 'src/node/worker.ts'],
  [{ name: 'share', setup: shareMainEntry }],
);
for (const name of readdirSync('dist').filter((name) => name.startsWith('shared-')))
  writeFileSync(`dist/${name}`, withDroppableClasses(readFileSync(`dist/${name}`, 'utf8')));
// Apart, so that the command does not split the library into more files to load.
await bundle('dist/cli', ['src/cli/bin.ts', 'src/cli/worker.ts']);

execFileSync(process.execPath, ['node_modules/typescript/bin/tsc'], { stdio: 'inherit' });
await writeCommonJs();
writeWorkerd();
writeFileSync('dist/.built', '');
