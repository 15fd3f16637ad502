// Patterns that the shell has left alone: they were quoted, or the shell is one of Windows'. This file and its libraries
// are loaded only when there is one. The libraries never touch the disk, because they could not read every name.

import { expand } from 'brace-expansion';
import { Minimatch } from 'minimatch';
import { asFilePath, below, hasWildcards, IS_WINDOWS, identityAt, isFixed, splitPath, statusOf } from '../paths.js';
import type { SearchReporter } from '../reporter.js';
import { type Entry, entriesOf } from './folders.js';

/** One of the words that a pattern's braces stand for. */
export interface Word {
  text: string;
  hasWildcards: boolean;
  /** The `names` of each begin at the pattern's first name that is not fixed. */
  found: Entry[];
}

/** Each is looked for on the disk, so more would take minutes. */
const MOST_WORDS = 1_000_000;

/** For one name of a path, as bash reads it with its option `extglob`. */
export function matcherFor(part: string, ignoresCase: boolean): (name: string) => boolean {
  const options = { nocase: ignoresCase, nobrace: true, nocomment: true, nonegate: true, noglobstar: true };
  const pattern = new Minimatch(part, { ...options, platform: 'linux' });
  return (name) => pattern.match(name);
}

function entryNamed(folder: Entry, name: string): Entry[] {
  // `below` would drop a last `..` together with the name before it, which may be a link.
  const path = name === '..' ? `${folder.path}/..` : below(folder.path, name);
  const status = statusOf(asFilePath(path));
  return status ? [{ path, names: [...folder.names, name], isFolder: status.isDirectory() }] : [];
}

/** Those of a sorted listing whose names begin as `part` does. Else each word of a long range would try every name. */
function candidatesFor(part: string, entries: Entry[]): Entry[] {
  // Windows ignores case, which the order does not.
  const start = IS_WINDOWS ? '' : part.split(/[*?[\\+@!]/)[0];
  let first = 0;
  let end = entries.length;
  while (first < end) {
    const middle = (first + end) >> 1;
    if (nameOfEntry(entries[middle]) < start) first = middle + 1;
    else end = middle;
  }
  while (end < entries.length && nameOfEntry(entries[end]).startsWith(start)) end++;
  return entries.slice(first, end);
}

/** Looks for the words of one pattern, and reads each folder once for them all. */
class Search {
  readonly #reporter: SearchReporter;
  readonly #listings = new Map<string, Entry[]>();
  /** The folders that the start of a word leads to. Most words have theirs in common. */
  readonly #reached = new Map<string, Entry[]>();

  constructor(reporter: SearchReporter) {
    this.#reporter = reporter;
  }

  find(word: string): Entry[] {
    const { root, parts } = splitPath(word);
    let found = this.#reach(root, parts);
    if (word.endsWith('/')) found = found.filter(({ isFolder }) => isFolder);
    const keyed = found.map((entry) => ({ entry, key: entry.names.join('\0') }));
    return keyed.sort((first, second) => (first.key < second.key ? -1 : 1)).map(({ entry }) => entry);
  }

  #reach(root: string, parts: string[]): Entry[] {
    const last = parts.at(-1);
    if (last === undefined) return [{ path: root || '.', names: [], isFolder: true }];
    const before = parts.slice(0, -1);
    const key = root + before.join('/');
    const folders = this.#reached.get(key) ?? this.#reach(root, before).filter(({ isFolder }) => isFolder);
    this.#reached.set(key, folders);
    return this.#follow(folders, last);
  }

  /** What one part of a pattern leads to from some folders. */
  #follow(folders: Entry[], part: string): Entry[] {
    if (part === '**') return folders.flatMap((folder) => this.#allBelow(folder));
    if (!hasWildcards(part)) return folders.flatMap((folder) => entryNamed(folder, part.replace(/\\(.)/gsu, '$1')));
    const matches = matcherFor(part, IS_WINDOWS);
    return folders.flatMap((folder) => {
      const found = candidatesFor(part, this.#list(folder)).filter((entry) => matches(nameOfEntry(entry)));
      // Such as a folder that is really called "scans [2024]".
      return found.length > 0 ? found : entryNamed(folder, part);
    });
  }

  /** A folder and all that is not hidden below it. A link is followed only if nothing else leads to its folder. */
  #allBelow(top: Entry): Entry[] {
    const found: Entry[] = [];
    const seen = new Set<string | undefined>();
    const links = [top];
    const visit = (folder: Entry): void => {
      const identity = identityAt(asFilePath(folder.path));
      if (seen.has(identity)) return;
      seen.add(identity);
      found.push(folder);
      for (const entry of this.#list(folder)) {
        if (nameOfEntry(entry).startsWith('.')) continue;
        if (!entry.isFolder) found.push(entry);
        else if (entry.isLink) links.push(entry);
        else visit(entry);
      }
    };
    // The loop also visits the links that are found while it runs.
    for (const link of links) visit(link);
    return found;
  }

  #list(folder: Entry): Entry[] {
    const key = [folder.path, ...folder.names].join('\0');
    const entries = this.#listings.get(key) ?? entriesOf(folder, this.#reporter);
    this.#listings.set(key, entries);
    return entries;
  }
}

function nameOfEntry({ names }: Entry): string {
  return names[names.length - 1];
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
export function expandPattern(pattern: string, reporter: SearchReporter): Generator<Word> | undefined {
  // On Windows a backslash parts names. Elsewhere, expanding braces would halve a pair of them too early.
  const prepared = IS_WINDOWS ? pattern.replaceAll('\\', '/') : pattern.replaceAll('\\\\', '$&$&');
  const words = expand(prepared, { max: MOST_WORDS + 1, maxLength: Infinity });
  if (words.length <= MOST_WORDS) return findWords(pattern, words, new Search(reporter));
  reporter.refuse(pattern, `The braces stand for over ${MOST_WORDS} names; use a wildcard, such as *`);
  return undefined;
}
