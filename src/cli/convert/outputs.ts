import { createHash } from 'node:crypto';
import { createReadStream, linkSync, lstatSync, renameSync, rmSync } from 'node:fs';
import { chmod, chown, open, writeFile } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { type Encoding, withDescriptor } from '../../internal/index.js';
import type { Input } from '../inputs/find-inputs.js';
import { below, entryAt, IS_WINDOWS, isFolder, statusOf } from '../paths.js';
import { describeFiles, nameOf, reasonOf } from '../text.js';
import type { ConvertFlags } from './check-flags.js';
import { holdsOneImage } from './formats.js';
import { firstFrameNames, frameName, frameNames, targetOf } from './names.js';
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
function placeNew(file: string, target: string): void {
  try {
    linkSync(file, target);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') throw error;
    renameSync(file, target);
  }
}

/** Mounted object stores and Windows shares lack some calls, and Node's `--permission` forbids `fsync`. */
function unlessUnsupported(error: NodeJS.ErrnoException): void {
  if (!['ENOSYS', 'ENOTSUP', 'EPERM', 'EINVAL', 'ERR_ACCESS_DENIED'].includes(error.code ?? '')) throw error;
}

async function hashOf(path: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(path)) hash.update(chunk);
  return hash.digest('hex');
}

/** A file that is to replace another takes its owner and mode, and reaches the disk first: else a crash may lose both. */
async function prepareToReplace(file: string, target: string): Promise<void> {
  const old = statusOf(target);
  if (!old) return;
  const handle = await withDescriptor(() => open(file, 'r+'));
  try {
    // By path, because Node's `--permission` forbids these on a descriptor. Only root may give a file away.
    await chown(file, old.uid, old.gid).catch(() => {});
    await chmod(file, old.mode & 0o777).catch(unlessUnsupported);
    await handle.sync().catch(unlessUnsupported);
  } finally {
    await handle.close();
  }
}

/** A staged file, and the name that it is to get. */
interface Move {
  file: string;
  name: string;
}

/** Gives staged files their names, without harm to any other file. */
export class Outputs {
  /** Where they go, if not into a folder below it. */
  readonly folder: string;
  readonly targetOf: (input: Input) => string;
  readonly #targets: Set<string>;
  readonly #mayHaveFrames: boolean;
  readonly #inputs: readonly string[];
  readonly #force: boolean;
  readonly resumes: boolean;
  /** The input that each output of this run came from. */
  readonly #written = new Map<string | undefined, string>();
  #inputEntries: Set<string | undefined> | undefined;

  constructor(inputs: Input[], flags: ConvertFlags, encoding: Encoding) {
    const { force, skipExisting, outDir, output = '' } = flags;
    this.folder = outDir ?? dirname(output);
    this.targetOf = (input) => targetOf(input, flags, encoding.to);
    this.#targets = new Set(inputs.map(this.targetOf));
    this.#mayHaveFrames = holdsOneImage(encoding);
    this.#inputs = inputs.map(({ path }) => path);
    this.#force = force === true;
    this.resumes = skipExisting === true;
  }

  /** Keeps an output of an earlier run from being replaced, or taken for that of another input. */
  keep(input: string, target: string): void {
    this.#written.set(entryAt(target), input);
  }

  /** Throws unless `input` may be written to `target`. */
  checkTarget(input: string, target: string): void {
    // What is wrong with the folder is said when it is made.
    if (!isFolder(dirname(target))) return;
    const status = lstatSync(target, { throwIfNoEntry: false });
    if (!status) return;
    if (!status.isFile()) throw new Error(`${target} is not an ordinary file; name one, or use '-o -' and redirect`);
    const entry = entryAt(target);
    const earlier = this.#written.get(entry);
    if (earlier !== undefined) {
      throw new Error(`${target} is already the output of ${nameOf(earlier)}; --full-names keeps the two apart`);
    }
    if (!this.#mayReplace(target)) throw new Error(`${target} exists; --force replaces it`);
    this.#inputEntries ??= new Set(this.#inputs.map(entryAt));
    if (this.#inputEntries.has(entry) && entryAt(input) !== entry) {
      throw new Error(`${target} is another input, and is not replaced; choose another --out-dir`);
    }
  }

  /** The first of some frames that lie where a target's would. That of an input called a-0001.ppm says nothing of a.ppm. */
  firstOldFrame(target: string): string | undefined {
    const areFrames = (names: string[]): boolean => names.every((name) => !this.#targets.has(name) && statusOf(name));
    return firstFrameNames(target).find(areFrames)?.[0];
  }

  /** Places all of an input's files, or none. Gives their names. */
  async place(input: string, files: string[], target: string, staging: Staging): Promise<string[]> {
    const targets = files.length > 1 ? frameNames(target, files.length) : [target];
    try {
      this.#refuseStale(input, target, targets);
      const moves: Move[] = [];
      for (const [index, name] of targets.entries()) {
        if (await this.#isInPlace(files[index], name)) continue;
        this.checkTarget(input, name);
        moves.push({ file: files[index], name });
      }
      await this.#placeFrom(staging.beside(dirname(target)), moves).catch((error) => {
        if (error.code !== 'EXDEV') throw error;
        return this.#placeFrom(staging.within(dirname(target)), moves);
      });
    } catch (error) {
      throw explain(error, target);
    } finally {
      for (const file of files) rmSync(file, { force: true });
    }
    for (const name of targets) this.keep(input, name);
    return targets;
  }

  #mayReplace(name: string): boolean {
    return this.#force || (this.resumes && statusOf(name)?.size === 0);
  }

  /** Throws if an old file would stay beside these names, and pass for one of them. */
  #refuseStale(input: string, target: string, names: string[]): void {
    if (!this.#mayHaveFrames) return;
    // If a-0001.pgm lies beside a.pgm, a-0001.png was made of that, perhaps in another share of the job.
    const hasOwnInput = (frame: number): boolean => input !== '-' && statusOf(frameName(input, frame)) !== undefined;
    const oldFrame = this.firstOldFrame(target);
    const suspects = oldFrame && oldFrame !== names[0] && !hasOwnInput(1) ? [oldFrame] : [];
    if (names.length > 1) suspects.push(target);
    const next = frameNames(target, names.length, 1)[names.length];
    if (names.length > 1 && !this.#targets.has(next) && !hasOwnInput(names.length + 1)) suspects.push(next);
    const stale = suspects.find((name) => statusOf(name));
    if (!stale) return;
    const remedy = 'delete the old files, or choose another name';
    throw new Error(
      `${stale} is not among this input's outputs (${describeFiles(names)}), but would pass for one; ${remedy}`,
    );
  }

  /** A run that was killed may have named some frames. Only the same bytes show that such a file is one of them. */
  async #isInPlace(file: string, name: string): Promise<boolean> {
    if (!this.resumes || !statusOf(name)?.isFile() || this.#written.has(entryAt(name))) return false;
    return (await hashOf(file)) === (await hashOf(name));
  }

  /** All waiting comes before the first rename, so an interrupt finds the old files or the new ones, and no mixture. */
  async #placeFrom(folder: string, moves: Move[]): Promise<void> {
    const readyPathOf = (file: string): string => below(folder, basename(file));
    const created: string[] = [];
    try {
      for (const { file, name } of moves) {
        const ready = readyPathOf(file);
        // `copyFile` would need a `chmod`.
        if (ready !== file) await writeFile(ready, createReadStream(file));
        await prepareToReplace(ready, name);
      }
      // The first frame comes last, so that --skip-existing can tell from it that all are there.
      for (const { file, name } of moves.toReversed()) {
        const isNew = !statusOf(name);
        const move = this.#mayReplace(name) ? renameSync : placeNew;
        move(readyPathOf(file), name);
        if (isNew) created.push(name);
      }
    } catch (error) {
      for (const name of created) rmSync(name, { force: true });
      throw error;
    }
  }
}
