import { type Dirent, readdirSync, readFileSync } from 'node:fs';
import { basename, sep } from 'node:path';
import { buffer } from 'node:stream/consumers';
import picomatch from 'picomatch';
import { below, nameFrom, onDisk, splitNames, statusOf } from './paths.js';
import { type Reporter, UsageError } from './reporter.js';

export interface Input {
  /** '-' is standard input. */
  path: string;
  /** The path below the folder that was named, else the base name. */
  name: string;
}

export const NETPBM_EXTENSION: RegExp = /\.p[bgpnafh]m(\.gz)?$/i;

interface Search {
  root: string;
  matches(name: string): boolean;
  /** How many folders deep it goes. */
  depth: number;
  failure: string;
}

/** `above` identifies the folders on the way here, so that a link back to one is not followed. */
function* walk(search: Search, inside: string, above: string[], reporter: Reporter): Generator<Input> {
  const folder = inside ? below(search.root, inside) : search.root;
  const status = statusOf(folder);
  const identity = `${status?.dev}:${status?.ino}`;
  if (above.includes(identity) || above.length > search.depth) return;
  let entries: Dirent<Buffer>[];
  try {
    entries = readdirSync(onDisk(folder), { withFileTypes: true, encoding: 'buffer' });
  } catch (error) {
    return reporter.refuse(folder, error);
  }
  const named = entries.map((entry) => ({ entry, base: nameFrom(Buffer.from(entry.name)) }));
  for (const { entry, base } of named.sort((first, second) => (first.base < second.base ? -1 : 1))) {
    const name = inside ? inside + sep + base : base;
    const path = below(search.root, name);
    if (entry.isDirectory() || (entry.isSymbolicLink() && isFolder(path)))
      yield* walk(search, name, [...above, identity], reporter);
    // macOS keeps a file's attributes beside it, under such a name.
    else if (search.matches(name) && !base.startsWith('._')) yield { path, name };
  }
}

export function isFolder(path: string): boolean {
  return statusOf(path)?.isDirectory() ?? false;
}

/** A pattern that the shell has left alone: it was quoted, or the shell is Windows'. */
export function isGlob(path: string): boolean {
  return /[*?[{]/.test(path) && !statusOf(path);
}

function searchFor(path: string): Search | undefined {
  if (isFolder(path)) {
    const failure = 'The folder holds no .pbm, .pgm, .ppm, .pnm, .pam, .pfm or .phm file';
    return { root: path, matches: (name) => NETPBM_EXTENSION.test(name), depth: Infinity, failure };
  }
  if (!isGlob(path)) return undefined;
  const { base, glob } = picomatch.scan(path.replaceAll(sep, '/'));
  if (!glob) return undefined;
  const isMatch = picomatch(glob);
  const depth = glob.includes('**') ? Infinity : glob.split('/').length - 1;
  const matches = (name: string): boolean => isMatch(name.replaceAll(sep, '/'));
  return { root: base || '.', matches, depth, failure: 'No file has this name, or matches it as a pattern' };
}

function* expand(paths: string[], reporter: Reporter): Generator<Input> {
  for (const path of paths) {
    const search = searchFor(path);
    if (!search) {
      yield { path, name: path === '-' ? 'stdin' : basename(path) };
      continue;
    }
    let isEmpty = true;
    for (const input of walk(search, '', [], reporter)) {
      isEmpty = false;
      yield input;
    }
    if (isEmpty) reporter.refuse(path, search.failure);
  }
}

/** Paths a line each, or each ended by NUL as `find -print0` writes them. PowerShell writes such a list in UTF-16. */
function parseList(given: Buffer): string[] {
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be', efbb: 'utf-8' }[given.toString('hex', 0, 2)];
  const bytes = encoding ? Buffer.from(new TextDecoder(encoding).decode(given)) : given;
  const paths = splitNames(bytes, bytes.includes(0) ? '\0' : /\r?\n/).filter(Boolean);
  return paths.map((path) => (path === '-' ? './-' : path));
}

async function readList(list: string, reporter: Reporter): Promise<string[]> {
  try {
    return parseList(
      list === '-' ? await buffer(reporter.host.stdin() as NodeJS.ReadableStream) : readFileSync(onDisk(list)),
    );
  } catch (error) {
    throw new UsageError(`--files-from cannot be read: ${(error as Error).message}`);
  }
}

/** The files that the arguments stand for, in order. */
export async function findInputs(
  paths: string[],
  list: string | undefined,
  reporter: Reporter,
): Promise<Iterable<Input>> {
  if (!paths.length && list === undefined) {
    if (await reporter.host.hasPipedInput?.()) return expand(['-'], reporter);
    throw new UsageError('no input; name files or folders, pipe an image in, or use --files-from');
  }
  if ([...paths, list].filter((path) => path === '-').length > 1) {
    throw new UsageError("standard input can be read only once, but '-' stands twice");
  }
  return expand(list === undefined ? paths : paths.concat(await readList(list, reporter)), reporter);
}
