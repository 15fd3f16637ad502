// Patterns that the shell has left alone: they were quoted, or the shell is one of Windows'. This file and its libraries
// are loaded only when there is one.

import { type Dirent, readdirSync, realpathSync } from 'node:fs';
import { expand } from 'brace-expansion';
import { Glob, type Path } from 'glob';
import { remarkOf } from '../../internal/index.js';
import { asFilePath, below, hasWildcards, IS_WINDOWS, isFixed, NOT_UTF8, splitPath, statusOf } from '../paths.js';
import type { Say } from '../reporter.js';
import type { Entry } from './folders.js';

/** One of the words that a pattern's braces stand for. */
export interface Word {
  text: string;
  hasWildcards: boolean;
  /** The `names` of each begin at the pattern's first name that is not fixed. */
  found: Entry[];
}

/** Each is looked for on the disk, so more would take minutes. */
const MOST_WORDS = 1_000_000;

/** True of a link to a folder that lies on the way to it. */
function leadsBack(link: Path): boolean {
  const target = link.isSymbolicLink() && link.realpathSync();
  for (let above = link.parent; target && above; above = above.parent) if (above.realpathSync() === target) return true;
  return false;
}

/** Links may lead to one folder in several ways. Each of its files is kept once, by the way with no link if there is one. */
function eachOnce(paths: Path[]): Path[] {
  const byPlace = new Map<string, Path>();
  for (const path of paths) {
    const place = path.parent?.realpathSync()?.resolve(path.name) ?? path;
    if (place === path || !byPlace.has(place.fullpath())) byPlace.set(place.fullpath(), path);
  }
  return [...byPlace.values()];
}

/** Looks for the words of one pattern, and reads each folder once for them all. */
class Search {
  /** What the library remembers of the disk, for each folder in which a search has begun. */
  readonly #memories = new Map<string, Glob<object>['scurry']>();

  constructor(readonly say: Say) {}

  /** A name with brackets, such as "scans [2024]", is taken as it is if it is on the disk. */
  find(word: string): Entry[] {
    const { root, parts } = splitPath(word);
    let reached: Entry = { path: root || '.', names: [], isFolder: true };
    for (const [index, part] of parts.entries()) {
      const name = hasWildcards(part) ? part : part.replace(/\\(.)/gsu, '$1');
      // `below` would drop a last `..` together with the name before it, which may be a link.
      const path = name === '..' ? `${reached.path}/..` : below(reached.path, name);
      const status = hasWildcards(part) && /[*?]/.test(part) ? undefined : statusOf(asFilePath(path));
      if (!status) return hasWildcards(part) && !word.endsWith('/') ? this.#filesIn(reached, parts.slice(index)) : [];
      reached = { path, names: [...reached.names, name], isFolder: status.isDirectory() };
    }
    return [reached];
  }

  #filesIn(folder: Entry, parts: string[]): Entry[] {
    const cwd = realpathSync.native(folder.path);
    const glob = new Glob(parts.join('/'), {
      cwd,
      scurry: this.#memories.get(cwd),
      fs: { readdirSync: (path) => this.#read(String(path)) },
      ignore: { childrenIgnored: leadsBack },
      follow: true,
      nobrace: true,
      nocase: IS_WINDOWS,
      nodir: true,
      withFileTypes: true,
    });
    this.#memories.set(cwd, glob.scurry);
    const found = glob.walkSync();
    const keys = (parts.includes('**') ? eachOnce(found) : found).map((path) =>
      path.relativePosix().replaceAll('/', '\0'),
    );
    return keys.sort().map((key) => {
      const names = key.split('\0');
      return { path: below(folder.path, names.join('/')), names: [...folder.names, ...names], isFolder: false };
    });
  }

  /** The library would pass in silence over a folder that cannot be read. */
  #read(folder: string): Dirent[] {
    try {
      return readdirSync(folder, { withFileTypes: true });
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      const isAbsent = code === 'ENOTDIR' || (code === 'ENOENT' && !folder.includes(NOT_UTF8));
      if (!isAbsent) this.say(folder, remarkOf(error));
      throw error;
    }
  }
}

function* findWords(pattern: string, words: string[], search: Search): Generator<Word> {
  const fixedNames = splitPath(pattern).parts.findIndex((part) => !isFixed(part));
  // Outputs are named after these, and must not leave their folder.
  const shorten = (names: string[]): string[] => names.slice(fixedNames).filter((name) => !/^\.\.?$/.test(name));
  for (const text of words) {
    const found = search.find(text).map((entry) => ({ ...entry, names: shorten(entry.names) }));
    yield { text, hasWildcards: splitPath(text).parts.some(hasWildcards), found };
  }
}

/** Undefined for a pattern that has been refused. */
export function expandPattern(pattern: string, say: Say): Generator<Word> | undefined {
  // On Windows a backslash parts names. Elsewhere, expanding braces would halve a pair of them too early.
  const prepared = IS_WINDOWS ? pattern.replaceAll('\\', '/') : pattern.replaceAll('\\\\', '$&$&');
  const words = expand(prepared, { max: MOST_WORDS + 1, maxLength: Infinity });
  if (words.length <= MOST_WORDS) return findWords(pattern, words, new Search(say));
  say(pattern, remarkOf(`The braces stand for over ${MOST_WORDS} names; use a wildcard, such as *`));
  return undefined;
}
