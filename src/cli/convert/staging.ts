import { randomUUID } from 'node:crypto';
import { type MakeDirectoryOptions, mkdirSync, renameSync, rmdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { onInterrupt } from '../interrupts.js';
import { below, isFolder, onDisk, statusOf } from '../paths.js';
import { reasonOf } from '../text.js';

/** An error names `shown`, the folder that the user knows. */
function makeFolder(path: string, shown: string, options: MakeDirectoryOptions): void {
  try {
    mkdirSync(onDisk(path), options);
  } catch (error) {
    throw new Error(`Nothing can be written in the folder ${shown}: ${reasonOf(error)}`);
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
      for (const folder of this.#made) rmdirSync(onDisk(folder));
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
    makeFolder(folder, folder, { recursive: true });
    this.#made.unshift(...missing);
    const device = statusOf(folder)?.dev;
    const hidden = this.#byDevice.get(device) ?? this.within(folder);
    this.#byDevice.set(device, hidden);
    return hidden;
  }

  /** A new hidden folder, for where two mounts of one device refuse a rename all the same. */
  within(folder: string): string {
    const hidden = below(folder, `.pnm-wasm-${randomUUID().slice(0, 8)}`);
    makeFolder(hidden, folder, { mode: 0o700 });
    this.#folders.push(hidden);
    return hidden;
  }

  close(): void {
    for (const folder of this.#folders.splice(0)) {
      // Under a new name, no thread that is still at work can add a file to it.
      const doomed = onDisk(`${folder}-old`);
      try {
        renameSync(onDisk(folder), doomed);
      } catch {
        // Windows refuses while a file in it is open.
      }
      for (const path of [doomed, onDisk(folder)])
        rmSync(path, { recursive: true, force: true, maxRetries: 5, retryDelay: 10 });
    }
    this.#byDevice.clear();
    this.#stopListening();
  }
}
