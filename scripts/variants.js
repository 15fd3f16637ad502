// The builds for loaders that cannot take dist/'s own modules as they are.
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { transform } from 'esbuild';

/** File for file, so that its entries share their chunks as the originals do. Node itself never loads it. */
export async function writeCommonJs() {
  const isLibrary = (name) => /\.(js|d\.ts)$/.test(name) && !/^(cli|generated)\b|worker\./.test(name);
  for (const name of readdirSync('dist', { recursive: true }).filter(isLibrary)) {
    const [source, target] = [join('dist', name), join('dist/cjs', name)];
    mkdirSync(dirname(target), { recursive: true });
    if (name.endsWith('.d.ts')) cpSync(source, target);
    else {
      const { code } = await transform(readFileSync(source), {
        format: 'cjs',
        platform: 'node',
        define: { 'import.meta.url': '__filename' },
      });
      writeFileSync(target, `'use strict';\n${code}`);
    }
  }
  writeFileSync('dist/cjs/package.json', '{ "type": "commonjs" }\n');
}

/** workerd compiles only the modules that are deployed with a script, so its entries import ours. */
export function writeWorkerd() {
  const start = "import { init } from '../index.js';\nimport kernels from '../kernels.wasm';\n\ninit(kernels);\n";
  mkdirSync('dist/workerd');
  writeFileSync('dist/workerd/index.js', `${start}export * from '../index.js';\n`);
  writeFileSync('dist/workerd/png.js', `${start}export * from '../png/index.js';\n`);
}
