// Makes the conformance runners, which are written for Node, run as they are on a page.

import { cpSync, existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { OWN_FOLDER, SETS } from '../../conformance/runners.js';
import { CONFORMANCE } from '../../support/public-files.js';

const HERE = fileURLToPath(new URL('.', import.meta.url));
const STAND_INS = {
  'assert/strict': "import assert from 'assert'; export default assert.strict;",
  crypto: "export { default as createHash } from 'sha.js';",
  fs: `export function readFileSync(path, encoding) {
    const request = new XMLHttpRequest();
    request.open('GET', path, false);
    request.overrideMimeType('text/plain; charset=x-user-defined');
    request.send();
    const bytes = Buffer.from(request.responseText, 'latin1');
    return encoding ? bytes.toString(encoding) : bytes;
  }`,
  path: "export { dirname, resolve } from 'path-browserify';",
  stream: "export { Readable } from 'readable-stream';",
  url: 'export const pathToFileURL = (path) => path, fileURLToPath = (url) => url.pathname;',
  util: 'export const parseArgs = () => ({ values: {}, positionals: [...process.argv.slice(2), ...SETS] });',
};
const GLOBALS = `import { Buffer } from 'buffer';
  Buffer.prototype.equals = function (other) { return Buffer.compare(this, other) === 0 };
  import process from 'process';
  Object.assign(process, { argv: ['', '', '/node_modules/pnm-wasm/dist/index.js'], exit() {} });
  export { Buffer, process };`;

function setup({ onResolve, onLoad }) {
  onResolve({ filter: /^node:/ }, ({ path }) => ({ path: path.slice(5), namespace: 'node' }));
  onLoad({ filter: /./, namespace: 'node' }, ({ path }) => ({
    contents: STAND_INS[path] ?? GLOBALS,
    resolveDir: HERE,
  }));
}

/** Puts the runners and their cases in the app's folder, under conformance/. */
export async function bundleConformance(app) {
  for (const folder of [CONFORMANCE, OWN_FOLDER].filter(existsSync)) {
    cpSync(folder, app.at('conformance'), {
      recursive: true,
      dereference: true,
      filter: (path) => folder === OWN_FOLDER || !/(cases|repairs|run)\.\w+$/.test(path),
    });
  }
  await build({
    entryPoints: ['run.mjs', 'repairs.mjs'].map((name) => join(OWN_FOLDER, name)),
    outdir: app.at('conformance'),
    bundle: true,
    format: 'esm',
    define: { SETS: JSON.stringify(SETS.map((set) => `/conformance/${basename(set)}`)) },
    inject: ['node:globals'],
    plugins: [{ name: 'node', setup }],
  });
}
