// Builds dist/: the kernels, the bundles that inline them, and the declarations.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import * as assemblyscript from 'assemblyscript/asc';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
rmSync('dist', { recursive: true, force: true });

const { error } = await assemblyscript.main(['--config', 'asconfig.json'], { stderr: process.stderr });
if (error) throw error;

// One character a byte: unlike base64, that leaves the module's repeats where gzip can find them.
const text = JSON.stringify(readFileSync('dist/kernels.wasm', 'latin1'));
mkdirSync('src/generated', { recursive: true });
writeFileSync('src/generated/kernels.ts', `export const KERNEL_BYTES: string = ${text};\n`);

await build({
  entryPoints: { index: 'src/index.ts', 'node/index': 'src/node/index.ts' },
  outdir: 'dist',
  chunkNames: 'shared-[hash]',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'neutral',
  target: 'es2022',
  packages: 'external',
});

execFileSync(process.execPath, ['node_modules/typescript/bin/tsc'], { stdio: 'inherit' });
writeFileSync('dist/.built', '');
