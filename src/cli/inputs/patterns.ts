// Patterns that the shell has left alone: they were quoted, or the shell is one of Windows'.
import { parse } from 'node:path';
import { asFilePath, below, IS_WINDOWS, statusOf } from '../paths.js';
import type { SearchReporter } from '../reporter.js';
import { expandBraces } from './braces.js';
import { type Entry, entriesOf, nameOfEntry, walk } from './folders.js';
import { hasWildcards, matcherFor, withoutEscapes } from './wildcards.js';

/** One of the words that a pattern's braces stand for. */
export interface Word {
  text: string;
  hasWildcards: boolean;
  /** The `names` of each begin at the pattern's first name that is not fixed. */
  found: Entry[];
}

/** On Windows a backslash parts names, and escapes nothing. */
function splitPath(path: string): { root: string; parts: string[] } {
  const { root } = parse(path);
  const parts = path.slice(root.length).split(IS_WINDOWS ? /[\\/]/ : '/');
  return { root, parts: parts.filter((part) => part !== '') };
}

function isFixed(part: string): boolean {
  return !hasWildcards(part) && !part.includes('{');
}

export function isPattern(path: string): boolean {
  return !splitPath(path).parts.every(isFixed) && !statusOf(path);
}

function entryNamed(folder: Entry, name: string): Entry[] {
  // `below` would drop a last `..` together with the name before it, which may be a link.
  const path = name === '..' ? `${folder.path}/..` : below(folder.path, name);
  const status = statusOf(asFilePath(path));
  return status ? [{ path, names: [...folder.names, name], isFolder: status.isDirectory() }] : [];
}

/** What one part of a pattern leads to from a folder. */
function follow(folder: Entry, part: string, isLast: boolean, reporter: SearchReporter): Entry[] {
  if (!hasWildcards(part)) return entryNamed(folder, withoutEscapes(part));
  if (part === '**') {
    const deeper = (entry: Entry): boolean => !nameOfEntry(entry).startsWith('.') && (isLast || entry.isFolder);
    return [folder, ...walk(folder, reporter, deeper)];
  }
  const matches = matcherFor(part, IS_WINDOWS);
  const found = entriesOf(folder, reporter).filter((entry) => matches(nameOfEntry(entry)));
  // Such as a folder that is really called "scans [2024]".
  return found.length > 0 ? found : entryNamed(folder, part);
}

function search(word: string, reporter: SearchReporter): Entry[] {
  const { root, parts } = splitPath(word);
  let found: Entry[] = [{ path: root || '.', names: [], isFolder: true }];
  for (const [index, part] of parts.entries()) {
    const folders = found.filter((entry) => entry.isFolder);
    found = folders.flatMap((folder) => follow(folder, part, index === parts.length - 1, reporter));
  }
  if (word.endsWith('/')) found = found.filter((entry) => entry.isFolder);
  const keyed = found.map((entry) => ({ entry, key: entry.names.join('\0') }));
  return keyed.sort((first, second) => (first.key < second.key ? -1 : 1)).map(({ entry }) => entry);
}

export function* expandPattern(pattern: string, reporter: SearchReporter): Generator<Word> {
  const fixedNames = splitPath(pattern).parts.findIndex((part) => !isFixed(part));
  for (const text of expandBraces(IS_WINDOWS ? pattern.replaceAll('\\', '/') : pattern)) {
    // Outputs are named after these, and must not leave their folder.
    const shorten = (names: string[]): string[] => names.slice(fixedNames).filter((name) => !/^\.\.?$/.test(name));
    const found = search(text, reporter).map((entry) => ({ ...entry, names: shorten(entry.names) }));
    yield { text, hasWildcards: splitPath(text).parts.some(hasWildcards), found };
  }
}
