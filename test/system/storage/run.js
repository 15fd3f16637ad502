// Runs the tests of every route that reads or writes files, on the storage that odd-storage.c makes.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const folder = mkdtempSync(join(tmpdir(), 'pnm-wasm-storage-'));
const library = join(folder, 'odd-storage.so');
try {
  execFileSync('cc', ['-O2', '-shared', '-fPIC', '-o', library, 'test/system/storage/odd-storage.c'], {
    stdio: 'inherit',
  });
  const vitest = ['node_modules/vitest/vitest.mjs', 'run', '--project', 'storage'];
  const env = { ...process.env, LD_PRELOAD: library };
  process.exitCode = spawnSync(process.execPath, vitest, { env, stdio: 'inherit' }).status ?? 1;
} finally {
  rmSync(folder, { recursive: true });
}
