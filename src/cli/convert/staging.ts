import { mkdirSync, mkdtempSync, renameSync, rmdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { onInterrupt } from '../interrupts.js';
import { below, isFolder, statusOf } from '../paths.js';
import { reasonOf } from '../text.js';

/** An error names `folder`, which is the one that the user knows. */
function makingIn<Made>(folder: string, make: () => Made): Made {
  try {
    return make();
  } catch (error) {
    throw new Error(`Nothing can be written in the folder ${folder}: ${reasonOf(error)}`);
  }
}

/** Hidden folders in which outputs wait until they are whole: one for each device, because a rename cannot cross. */
export class Staging {
  readonly #folders: string[] = [];
  readonly #byDevice = new Map<number | undefined, string>();
  /** The folders that were made on the way to them, the deepest first. */
  readonly #made: string[] = [];

  readonly #stopListening = onInterrupt(() => {
    this.close();
    try {
      for (const folder of this.#made) rmdirSync(folder);
    } catch {
      // It holds outputs that are whole.
    }
  });

  /** Makes the folder if need be, and gives a hidden one on its device. */
  beside(folder: string): string {
    const missing: string[] = [];
    let nearest = folder;
    while (!statusOf(nearest) && dirname(nearest) !== nearest) {
      missing.push(nearest);
      nearest = dirname(nearest);
    }
    if (statusOf(nearest) && !isFolder(nearest)) {
      throw new Error(`${nearest} is a file, so nothing can be written in it; name a folder`);
    }
    makingIn(folder, () => mkdirSync(folder, { recursive: true }));
    this.#made.unshift(...missing);
    const device = statusOf(folder)?.dev;
    const hidden = this.#byDevice.get(device) ?? this.within(folder);
    this.#byDevice.set(device, hidden);
    return hidden;
  }

  /** A new hidden folder, for where two mounts of one device refuse a rename all the same. */
  within(folder: string): string {
    const hidden = makingIn(folder, () => mkdtempSync(below(folder, '.pnm-wasm-')));
    this.#folders.push(hidden);
    return hidden;
  }

  close(): void {
    for (const folder of this.#folders.splice(0)) {
      // Under a new name, no thread that is still at work can add a file to it.
      const doomed = `${folder}-old`;
      try {
        renameSync(folder, doomed);
      } catch {
        // Windows refuses while a file in it is open.
      }
      for (const path of [doomed, folder])
        rmSync(path, { recursive: true, force: true, maxRetries: 5, retryDelay: 10 });
    }
    this.#byDevice.clear();
    this.#stopListening();
  }
}
