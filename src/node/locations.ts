import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';

/** A file of this package. Going by its own name works from any chunk of the build, and from the source. */
export function packageFile(path: string): URL {
  return new URL(path, pathToFileURL(createRequire(import.meta.url).resolve('pnm-wasm/package.json')));
}
