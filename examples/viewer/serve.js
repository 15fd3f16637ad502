// Usage: npm run viewer [-- --port NUMBER | --out FOLDER]. Serves the viewer, or writes it as static files.
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { build, context } from 'esbuild';

const { port, out } = parseArgs({ options: { port: { type: 'string' }, out: { type: 'string' } } }).values;
const settings = {
  absWorkingDir: fileURLToPath(new URL('.', import.meta.url)),
  entryPoints: ['index.html', 'style.css', 'main.ts', 'worker.ts'],
  loader: { '.html': 'copy' },
  bundle: true,
  minify: true,
  format: 'esm',
  outdir: resolve(process.env.INIT_CWD ?? '.', out ?? 'viewer'),
};

if (out) await build(settings);
else {
  const server = await (await context({ ...settings, write: false })).serve({ host: '127.0.0.1', port: port && +port });
  console.log(`The viewer is at http://127.0.0.1:${server.port}/ (Ctrl+C stops it)`);
}
