// Builds dist/: the kernels, the bundles that inline them, and the declarations.
import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import * as assemblyscript from 'assemblyscript/asc';
import { build } from 'esbuild';
import { inlineModules } from './inline.js';
import { INTERNAL_NAMES } from './internal-names.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
rmSync('dist', { recursive: true, force: true });

async function compile(entry) {
  let binary;
  const { error } = await assemblyscript.main([entry, '--config', 'asconfig.json'], {
    stderr: process.stderr,
    writeFile(_, contents) {
      binary = contents;
    },
  });
  if (error) throw error;
  return binary;
}

for (const folder of ['dist', 'src/generated']) mkdirSync(folder, { recursive: true });
writeFileSync('dist/kernels.wasm', await compile('assembly/index.ts'));
writeFileSync(
  'src/generated/kernels.ts',
  inlineModules(await compile('assembly/decoding.ts'), await compile('assembly/writing.ts')),
);

const bundle = (outdir, entryPoints) =>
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
    mangleProps: new RegExp(`^(${INTERNAL_NAMES.join('|')})$`),
  });
await bundle('dist', ['src/index.ts', 'src/node/index.ts', 'src/node/worker.ts']);
// Apart, so that the command does not split the library into more files to load.
await bundle('dist/node/cli', ['src/node/cli/bin.ts', 'src/node/cli/worker.ts']);

execFileSync(process.execPath, ['node_modules/typescript/bin/tsc'], { stdio: 'inherit' });
writeFileSync('dist/.built', '');
