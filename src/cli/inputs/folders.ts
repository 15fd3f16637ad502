import { Buffer } from 'node:buffer';
import { readdirSync } from 'node:fs';
import { below, identityAt, isFolder, nameFrom, onDisk } from '../paths.js';
import type { SearchReporter } from '../reporter.js';

/** A file or a folder. */
export interface Entry {
  path: string;
  /** The names that lead to it from where the search began. */
  names: string[];
  isFolder: boolean;
  isLink?: boolean;
}

/** What is in a folder, in the order of the names. A folder that cannot be read is reported. */
export function entriesOf(folder: Entry, reporter: SearchReporter): Entry[] {
  try {
    const found = readdirSync(onDisk(folder.path), { withFileTypes: true, encoding: 'buffer' });
    const named = found.map((entry) => ({ entry, name: nameFrom(Buffer.from(entry.name)) }));
    // macOS keeps a file's attributes beside it, under such a name.
    const wanted = named.filter(({ name }) => !name.startsWith('._'));
    wanted.sort((first, second) => (first.name < second.name ? -1 : 1));
    return wanted.map(({ entry, name }) => {
      const path = below(folder.path, name);
      const isLink = entry.isSymbolicLink();
      return { path, names: [...folder.names, name], isFolder: isLink ? isFolder(path) : entry.isDirectory(), isLink };
    });
  } catch (error) {
    reporter.refuse(folder.path, error);
    return [];
  }
}

/**
 * All that is below a folder, at any depth. `above` identifies the folders on the way here, so that a link back to one
 * is not followed.
 */
export function* walk(
  folder: Entry,
  reporter: SearchReporter,
  above: (string | undefined)[] = [identityAt(folder.path)],
): Generator<Entry> {
  for (const entry of entriesOf(folder, reporter)) {
    const identity = entry.isFolder ? identityAt(entry.path) : undefined;
    if (identity !== undefined && above.includes(identity)) continue;
    yield entry;
    if (entry.isFolder) yield* walk(entry, reporter, [...above, identity]);
  }
}
