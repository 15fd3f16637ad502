import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A folder that lasts as long as the process. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'pnm-wasm-bench-'));
  process.on('exit', () => rmSync(folder, { recursive: true }));
  return folder;
}
