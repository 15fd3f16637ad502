import { lstatSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, join, parse, sep } from 'node:path';
import { statusAt } from '../internal/index.js';

export const IS_WINDOWS: boolean = process.platform === 'win32';

/** What Node puts in a name for each byte that is not UTF-8. No file can be reached by such a name. */
export const NOT_UTF8 = '\ufffd';

/** What a run is told of an input. '-' is standard input, and no file that it could fetch. */
export function requestOf({ path }: { path: string }): { path?: string } {
  return path === '-' ? {} : { path };
}

/** A file that is called '-' gets a path that cannot be taken for standard input. */
export function asFilePath(path: string): string {
  return path === '-' ? './-' : path;
}

/** `join` would take `link/..` for the link's own folder, where the system takes it for the parent of its target. */
export function below(folder: string, name: string): string {
  return folder.split(/[/\\]/).includes('..') ? `${folder.replace(/[/\\]$/, '')}${sep}${name}` : join(folder, name);
}

export function isFolder(path: string): boolean {
  return statusOf(path)?.isDirectory() ?? false;
}

/**
 * Tells files apart where names cannot: through links, and on file systems that ignore case. The numbers of NTFS need
 * all 64 bits.
 */
export function identityAt(path: string): string | undefined {
  const status = statusOf(path) && statSync(path, { bigint: true });
  return status && `${status.dev}:${status.ino}`;
}

/** The same for the entry of a folder that a path leads to. Two hard links are one file, but two entries. */
export function entryAt(path: string): string | undefined {
  const identity = identityAt(path);
  if (!identity) return undefined;
  const real = lstatSync(path).isSymbolicLink() ? realpathSync.native(path) : path;
  return `${identity} ${identityAt(asFilePath(dirname(real)))} ${basename(real).normalize().toLowerCase()}`;
}

/** Undefined where it cannot be told: opening the path will say why. */
export function statusOf(path: string): Stats | undefined {
  return path === '-' ? undefined : statusAt(path);
}

export function splitPath(path: string): { root: string; parts: string[] } {
  const { root } = parse(path);
  const parts = path.slice(root.length).split(IS_WINDOWS ? /[\\/]/ : '/');
  return { root, parts: parts.filter((part) => part !== '') };
}

/** For one name of a path: it has a star, a question mark, a set or a group that no backslash escapes. */
export function hasWildcards(part: string): boolean {
  return /[*?]|\[.+\]|[+@!]\(/s.test(part.replace(/\\./gs, '_'));
}

export function isFixed(part: string): boolean {
  return !hasWildcards(part) && !part.includes('{');
}

export function isPattern(path: string): boolean {
  return !splitPath(path).parts.every(isFixed) && !statusOf(path);
}
