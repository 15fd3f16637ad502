import { linkSync, lstatSync, renameSync, rmSync } from 'node:fs';
import { copyFile, open } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { below, IS_WINDOWS, identityAt, identityOf, isFolder, onDisk, statusOf } from '../paths.js';
import { nameOf, reasonOf } from '../text.js';
import { frameNames } from './names.js';
import type { Staging } from './staging.js';

/** Windows says these of a file that another program has open. */
const IN_USE = IS_WINDOWS ? ['EPERM', 'EBUSY', 'EACCES'] : [];

function explain(error: unknown, target: string): unknown {
  const { code = '', syscall } = error as NodeJS.ErrnoException;
  if (syscall === undefined) return error;
  if (IN_USE.includes(code) && statusOf(target)) {
    return new Error(`${target} is open in another program, or is read-only; close it, or choose another name`);
  }
  return new Error(`${target} cannot be written: ${reasonOf(error)}`);
}

/** Fails if the name has been taken meanwhile, where the file system has hard links. */
function placeNew(file: string | Buffer, target: string | Buffer): void {
  try {
    linkSync(file, target);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') throw error;
    renameSync(file, target);
  }
}

/** A file that is to replace another takes its owner and mode, and reaches the disk first: else a crash may lose both. */
async function prepareToReplace(file: string, target: string): Promise<void> {
  const old = statusOf(target);
  if (!old) return;
  const handle = await open(onDisk(file), 'r+');
  try {
    // Only root may give a file away.
    await handle.chown(old.uid, old.gid).catch(() => {});
    await handle.chmod(old.mode & 0o777);
    await handle.sync();
  } finally {
    await handle.close();
  }
}

/** Gives staged files their names, without harm to any other file. */
export class Outputs {
  readonly #inputs: readonly string[];
  readonly #force: boolean;
  /** The input that each output of this run came from. */
  readonly #written = new Map<string | undefined, string>();
  #inputIdentities: Set<string | undefined> | undefined;

  constructor(inputs: readonly string[], force: boolean) {
    this.#inputs = inputs;
    this.#force = force;
  }

  /** Keeps an output of an earlier run from being replaced, or taken for that of another input. */
  keep(input: string, target: string): void {
    this.#written.set(identityAt(target), input);
  }

  /** Throws unless `input` may be written to `target`. */
  checkTarget(input: string, target: string): void {
    // What is wrong with the folder is said when it is made.
    if (!isFolder(dirname(target))) return;
    const status = lstatSync(onDisk(target), { bigint: true, throwIfNoEntry: false });
    if (!status) return;
    const identity = identityOf(status);
    const earlier = this.#written.get(identity);
    if (earlier !== undefined) {
      throw new Error(`${target} is already the output of ${nameOf(earlier)}; --full-names keeps the two apart`);
    }
    if (!status.isFile()) throw new Error(`${target} is not an ordinary file; name one, or use '-o -' and redirect`);
    if (!this.#force) throw new Error(`${target} exists; --force replaces it`);
    this.#inputIdentities ??= new Set(this.#inputs.map(identityAt));
    if (this.#inputIdentities.has(identity) && identityAt(input) !== identity) {
      throw new Error(`${target} is another input, and is not replaced; choose another --out-dir`);
    }
  }

  /** Places all of an input's files, or none. */
  async place(input: string, files: string[], target: string, staging: Staging): Promise<void> {
    const targets = files.length > 1 ? frameNames(target, files.length) : [target];
    try {
      for (const name of targets) this.checkTarget(input, name);
      await this.#placeFrom(staging.beside(dirname(target)), files, targets).catch((error) => {
        if (error.code !== 'EXDEV') throw error;
        return this.#placeFrom(staging.within(dirname(target)), files, targets);
      });
    } catch (error) {
      throw explain(error, target);
    } finally {
      for (const file of files) rmSync(onDisk(file), { force: true });
    }
    for (const name of targets) this.keep(input, name);
  }

  /** All waiting comes before the first rename, so an interrupt finds the old files or the new ones, and no mixture. */
  async #placeFrom(folder: string, files: string[], targets: string[]): Promise<void> {
    const ready = files.map((file) => below(folder, basename(file)));
    const created: string[] = [];
    try {
      for (const [index, file] of files.entries()) {
        if (ready[index] !== file) await copyFile(onDisk(file), onDisk(ready[index]));
        await prepareToReplace(ready[index], targets[index]);
      }
      // The first frame comes last, so that --skip-existing can tell from it that all are there.
      for (const [index, name] of [...targets.entries()].reverse()) {
        const isNew = !this.#force || !identityAt(name);
        if (this.#force) renameSync(onDisk(ready[index]), onDisk(name));
        else placeNew(onDisk(ready[index]), onDisk(name));
        if (isNew) created.push(name);
      }
    } catch (error) {
      for (const name of created) rmSync(onDisk(name), { force: true });
      throw error;
    }
  }
}
