import { execFileSync } from 'node:child_process';
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { scratchFolder } from './scratch.js';

/** Serves an empty page and the build from a new folder, and gives the browsers that can visit it. */
export async function servePage() {
  execFileSync(process.execPath, [
    fileURLToPath(new URL('../scripts/ready.js', import.meta.url)),
    'test/system/browser',
  ]);
  const { serve } = await import('../test/system/browser/harness.js');
  const { ENGINES } = await import('../test/system/browser/engines.js');
  const folder = scratchFolder();
  cpSync(new URL('../dist', import.meta.url), join(folder, 'dist'), { recursive: true });
  writeFileSync(join(folder, 'index.html'), '');
  return { folder, server: await serve(folder), ENGINES };
}
