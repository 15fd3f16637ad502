// File names need not be UTF-8. In a string, each byte of one that is not stands as the lone surrogate U+DC00 + byte.

import { Buffer, isUtf8 } from 'node:buffer';
import { lstatSync, readFileSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, join, parse, sep } from 'node:path';
import type { AsyncSource } from '../index.js';
import { type Fetched, type FileOrStream, statusAt } from '../internal/index.js';

export const IS_WINDOWS: boolean = process.platform === 'win32';

const ESCAPES = 0xdc00;

export function nameFrom(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  return bytes.toString('latin1').replace(/[\x80-\xff]/g, (byte) => String.fromCharCode(ESCAPES + byte.charCodeAt(0)));
}

/** What `node:fs` must be given for a name. */
export function onDisk(name: string): string | Buffer {
  const parts = name.split(/(\p{Surrogate})/u);
  if (parts.length === 1) return name;
  return Buffer.concat(
    parts.map((part, index) => (index % 2 ? Buffer.of(part.charCodeAt(0) - ESCAPES) : Buffer.from(part))),
  );
}

/** The same for an input, where '-' is standard input and no file. */
export function locateInput(path: string): string | Buffer | undefined {
  return path === '-' ? undefined : onDisk(path);
}

export function originOf(path: string, stdin: () => AsyncSource, fetched?: Fetched): FileOrStream {
  return path === '-' ? { source: stdin() } : { path: onDisk(path), fetched };
}

/** A file that is called '-' gets a path that cannot be taken for standard input. */
export function asFilePath(path: string): string {
  return path === '-' ? './-' : path;
}

export function splitNames(bytes: Buffer, separator: string | RegExp): string[] {
  return bytes
    .toString('latin1')
    .split(separator)
    .map((name) => nameFrom(Buffer.from(name, 'latin1')));
}

/** Node has put U+FFFD for such bytes in its arguments. Linux still has them as they were. */
export function commandLine(): string[] {
  const given = process.argv.slice(2);
  if (process.platform !== 'linux' || !given.some((word) => word.includes('\ufffd'))) return given;
  return splitNames(readFileSync('/proc/self/cmdline'), '\0').slice(-given.length - 1, -1);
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
  const status = statusOf(path) && statSync(onDisk(path), { bigint: true });
  return status && `${status.dev}:${status.ino}`;
}

/** The same for the entry of a folder that a path leads to. Two hard links are one file, but two entries. */
export function entryAt(path: string): string | undefined {
  const identity = identityAt(path);
  if (!identity) return undefined;
  const isLink = lstatSync(onDisk(path)).isSymbolicLink();
  const real = isLink ? nameFrom(realpathSync.native(onDisk(path), 'buffer')) : path;
  return `${identity} ${identityAt(asFilePath(dirname(real)))} ${basename(real).normalize().toLowerCase()}`;
}

/** Undefined where it cannot be told: opening the path will say why. */
export function statusOf(path: string): Stats | undefined {
  return path === '-' ? undefined : statusAt(onDisk(path));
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
