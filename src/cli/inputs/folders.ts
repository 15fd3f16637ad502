import { readdirSync } from 'node:fs';
import { remarkOf } from '../../internal/index.js';
import { below, identityAt, isFolder, NOT_UTF8 } from '../paths.js';
import type { Say } from '../reporter.js';

/** A file or a folder. */
export interface Entry {
  path: string;
  /** The names that lead to it from where the search began. */
  names: string[];
  isFolder: boolean;
}

/** What is in a folder, in the order of the names. A folder that cannot be read is reported. */
function entriesOf(folder: Entry, say: Say): Entry[] {
  try {
    const found = readdirSync(folder.path, { withFileTypes: true });
    // macOS keeps a file's attributes beside it, under such a name.
    const wanted = found.filter(({ name }) => !name.startsWith('._'));
    wanted.sort((first, second) => (first.name < second.name ? -1 : 1));
    return wanted.map((entry) => {
      const { name } = entry;
      const path = below(folder.path, name);
      // A link whose name is not UTF-8 may lead to a folder. Trying to read it says so.
      const leadsToFolder = entry.isSymbolicLink() && (name.includes(NOT_UTF8) || isFolder(path));
      return { path, names: [...folder.names, name], isFolder: leadsToFolder || entry.isDirectory() };
    });
  } catch (error) {
    say(folder.path, remarkOf(error));
    return [];
  }
}

/**
 * All that is below a folder, at any depth. `above` identifies the folders on the way here, so that a link back to one
 * is not followed.
 */
export function* walk(
  folder: Entry,
  say: Say,
  above: (string | undefined)[] = [identityAt(folder.path)],
): Generator<Entry> {
  for (const entry of entriesOf(folder, say)) {
    const identity = entry.isFolder ? identityAt(entry.path) : undefined;
    if (identity !== undefined && above.includes(identity)) continue;
    yield entry;
    if (entry.isFolder) yield* walk(entry, say, [...above, identity]);
  }
}
