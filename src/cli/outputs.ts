import { type BigIntStats, linkSync, lstatSync, mkdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import { nameOf } from './text.js';

/** Tells files apart where names cannot: through links, and on file systems that ignore case. */
function identityOf(status: BigIntStats): string {
  return `${status.dev}:${status.ino}`;
}

function identityAt(path: string): string | undefined {
  try {
    return identityOf(statSync(path, { bigint: true }));
  } catch {
    return undefined;
  }
}

/** `a.png` becomes `a-0001.png` and so on, with enough digits to sort. */
function numbered(target: string, count: number): string[] {
  const extension = extname(target);
  const stem = target.slice(0, target.length - extension.length);
  const digits = Math.max(4, `${count}`.length);
  return Array.from({ length: count }, (_, index) => `${stem}-${`${index + 1}`.padStart(digits, '0')}${extension}`);
}

/** Fails if the name has been taken meanwhile, where the file system has hard links. */
function placeNew(file: string, target: string): void {
  try {
    linkSync(file, target);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') throw error;
    renameSync(file, target);
  }
}

/** Gives staged files their names, without harm to any other file. */
export class Outputs {
  /** The input that each output of this run came from. */
  readonly #written = new Map<string, string>();
  #inputIdentities: Set<string | undefined> | undefined;
  readonly #inputs: readonly string[];
  readonly #force: boolean;

  constructor(inputs: readonly string[], force: boolean) {
    this.#inputs = inputs;
    this.#force = force;
  }

  /** Throws unless `input` may be written to `target`. */
  checkTarget(input: string, target: string): void {
    const status = lstatSync(target, { bigint: true, throwIfNoEntry: false });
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
  place(input: string, files: string[], target: string): void {
    const targets = files.length > 1 ? numbered(target, files.length) : [target];
    const created: string[] = [];
    try {
      for (const name of targets) this.checkTarget(input, name);
      mkdirSync(dirname(target), { recursive: true });
      for (const [index, name] of targets.entries()) {
        const isNew = !this.#force || !identityAt(name);
        (this.#force ? renameSync : placeNew)(files[index], name);
        if (isNew) created.push(name);
      }
    } catch (error) {
      for (const name of created) rmSync(name, { force: true });
      throw error;
    } finally {
      for (const file of files) rmSync(file, { force: true });
    }
    for (const name of targets) this.#written.set(identityAt(name) as string, input);
  }
}
