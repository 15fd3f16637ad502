import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';

/** A file of this package. Going by its own name works from any chunk of the build, and from the source. */
export function packageFile(path: string): URL {
  try {
    const url = new URL(path, pathToFileURL(createRequire(import.meta.url).resolve('pnm-wasm/package.json')));
    if (existsSync(url)) return url;
  } catch {
    // A bundler has put its own number for the module in place of the path.
  }
  throw new Error(
    "pnm-wasm has been bundled, so its worker's file cannot be found; keep it out of the bundle, in Next.js with serverExternalPackages: ['pnm-wasm']",
  );
}
