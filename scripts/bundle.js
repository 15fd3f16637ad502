// Turns src/ into the files that the package's `exports` name.
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { build } from 'rolldown';

const LIBRARY = ['index', 'fallback', 'png/index', 'node/index'];
/** `cli/main` is for the tests, which run the command in their own process. */
const COMMAND = ['cli/bin', 'cli/main', 'cli/worker'];
const DECLARATIONS = 'dist/declarations';

/**
 * Each file that Node loads costs a millisecond, so all that the main entry shares with the others is one chunk. The
 * two reader classes stay in the entry itself: webpack cannot drop an unused class that has a `[Symbol.iterator]`
 * method, but it does pass over a file whose own code is not used.
 */
const CORE = /[\\/]src[\\/](?!index\.|fallback\.|(node|png|scalar)[\\/]|readers[\\/](async-|image-)?reader\.)/;

/** Likewise for what the Node entry and its workers share. */
const FILES = /[\\/]src[\\/]node[\\/](?!index\.|worker\.)/;

const isPackage = (id) => !id.startsWith('.') && !isAbsolute(id);

function bundle(names, output) {
  return build({
    input: Object.fromEntries(names.map((name) => [name, `./src/${name}.ts`])),
    external: isPackage,
    platform: 'node',
    // Else shared code may end up in the command's entry, and whatever needs it would run the command.
    preserveEntrySignatures: 'strict',
    // Else a file whose constants have all been inlined is still imported, and esbuild warns of that.
    optimization: output.preserveModules ? { inlineConst: false } : undefined,
    transform: { target: 'es2022' },
    output: {
      chunkFileNames: 'shared-[name].js',
      codeSplitting: {
        groups: [
          { name: 'core', test: CORE },
          { name: 'files', test: FILES },
        ],
      },
      // The declarations have the comments that users need, and Node would have to read past these at each start.
      comments: { jsdoc: false },
      ...output,
    },
  });
}

export async function bundleCode() {
  await bundle([...LIBRARY, 'node/worker'], { dir: 'dist', format: 'esm' });
  // For browsers' bundlers, which split code only between files: one for each file of the source.
  const modules = { dir: 'dist/modules', format: 'esm', preserveModules: true, codeSplitting: undefined };
  await bundle([...LIBRARY, 'decode/index'], modules);
  // For loaders that cannot `require` an ES module, such as Jest's. The command is here too, because Node starts it
  // sooner so: an `import` of one of its own modules loads all that the module could ever need.
  const names = { entryFileNames: '[name].cjs', chunkFileNames: 'shared-[name].cjs' };
  const common = { dir: 'dist/cjs', format: 'cjs', strict: true, dynamicImportInCjs: false, codeSplitting: undefined };
  await bundle([...LIBRARY, ...COMMAND], { ...common, ...names });
  mkdirSync('dist/cli');
  const start = "process.getBuiltinModule('node:module').createRequire(import.meta.url)";
  writeFileSync('dist/cli/bin.js', `#!/usr/bin/env node\nawait ${start}('../cjs/cli/bin.cjs').finished;\n`, {
    mode: 0o755,
  });
  writeFileSync('dist/cli/main.js', `export const { main } = ${start}('../cjs/cli/main.cjs');\n`);
}

/** Gathers what one entry exports, and nothing else, into one file. */
function extractDeclarations(name) {
  const entry = resolve(`${DECLARATIONS}/${name}.d.ts`);
  // With the DOM's types, which have an `Image`, ours would be renamed.
  const compilerOptions = { module: 'nodenext', lib: ['es2023'], types: ['node'], skipLibCheck: true };
  const configObject = {
    projectFolder: resolve('.'),
    mainEntryPointFilePath: entry,
    compiler: { overrideTsconfig: { compilerOptions, files: [entry] } },
    dtsRollup: { enabled: true, untrimmedFilePath: resolve(`dist/${name}.d.ts`) },
    newlineKind: 'lf',
  };
  const config = ExtractorConfig.prepare({ configObject, packageJsonFullPath: resolve('package.json') });
  const messageCallback = (message) => {
    if (message.logLevel === 'info') message.handled = true;
  };
  if (!Extractor.invoke(config, { messageCallback }).succeeded) throw new Error(`The declarations of ${name} failed`);
}

export function bundleDeclarations() {
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '--outDir', DECLARATIONS], { stdio: 'inherit' });
  for (const name of LIBRARY) {
    if (name === 'fallback') writeFileSync('dist/fallback.d.ts', 'export {};\n');
    else extractDeclarations(name);
    copyFileSync(`dist/${name}.d.ts`, `dist/cjs/${name}.d.cts`);
  }
  copyFileSync(`${DECLARATIONS}/kernels-module.d.ts`, 'dist/kernels-module.d.ts');
  rmSync(DECLARATIONS, { recursive: true });
}

/** Outside a browser's bundler, `pnm-wasm/decode` only passes on a part of the main entry, so that both are one module. */
export async function writeDecodeEntry() {
  const names = Object.keys(await import('../dist/modules/decode/index.js'));
  const types = readFileSync('src/types.ts', 'utf8').match(/(?<=^export \w+ )\w+/gm);
  const declarations = readFileSync('src/decode/index.ts', 'utf8')
    .replace(/^\/\/.*\n/, '')
    .replace('*', `{ ${types.join(', ')} }`)
    .replace(/from '.*'/g, "from '../index.js'");
  const required = `const main = require('../index.cjs');\n${names.map((name) => `exports.${name} = main.${name};\n`).join('')}`;
  for (const folder of ['dist/decode', 'dist/cjs/decode']) mkdirSync(folder);
  writeFileSync('dist/decode/index.js', `export { ${names.join(', ')} } from '../index.js';\n`);
  writeFileSync('dist/decode/index.d.ts', declarations);
  writeFileSync('dist/cjs/decode/index.cjs', required);
  writeFileSync('dist/cjs/decode/index.d.cts', declarations.replaceAll('index.js', 'index.cjs'));
}

/** workerd compiles only the modules that are deployed with a script, so its entries import ours. */
export function writeWorkerd() {
  const start =
    "import { init } from '../modules/index.js';\nimport kernels from '../kernels.wasm';\n\ninit(kernels);\n";
  mkdirSync('dist/workerd');
  writeFileSync('dist/workerd/index.js', `${start}export * from '../modules/index.js';\n`);
  for (const name of ['decode', 'png']) {
    writeFileSync(`dist/workerd/${name}.js`, `${start}export * from '../modules/${name}/index.js';\n`);
  }
}
