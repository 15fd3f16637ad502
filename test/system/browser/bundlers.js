// Production builds with no plugin and no setting but where to read and write.
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import * as esbuild from 'esbuild';
import * as vite from 'vite';
import webpack from 'webpack';

const copyPage = (source, out) => cpSync(join(source, 'index.html'), join(out, 'index.html'));

/** Each builds the folder `source`, which holds index.html, main.js and perhaps worker.js, into `out`. */
export const BUNDLERS = {
  vite: (root, outDir) => vite.build({ root, base: './', logLevel: 'error', build: { outDir } }),
  async webpack(context, path) {
    const stats = await promisify(webpack)({ mode: 'production', context, entry: './main.js', output: { path } });
    if (stats.hasErrors() || stats.hasWarnings()) throw new Error(stats.toString());
    copyPage(context, path);
  },
  async esbuild(source, outdir) {
    const splitting = existsSync(join(source, 'route.js'));
    await esbuild.build({
      entryPoints: [join(source, '*.js')],
      outdir,
      splitting,
      bundle: true,
      minify: true,
      format: 'esm',
    });
    copyPage(source, outdir);
  },
};

/** No bundler: the scripts import the package's own file. */
export function unbundled(source, out) {
  copyPage(source, out);
  for (const name of ['main.js', 'worker.js']) {
    const script = readFileSync(join(source, name), 'utf8');
    writeFileSync(join(out, name), script.replace("'pnm-wasm'", "'/node_modules/pnm-wasm/dist/index.js'"));
  }
}
