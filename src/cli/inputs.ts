import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { type Reporter, UsageError } from './reporter.js';

export interface Input {
  /** '-' is standard input. */
  path: string;
  /** The path below the folder that was named, else the base name. */
  name: string;
}

export const NETPBM_EXTENSION = /\.p[bgpnaf]m$/i;

function* walk(root: string, below: string, reporter: Reporter): Generator<Input> {
  const folder = join(root, below);
  try {
    const entries = readdirSync(folder, { withFileTypes: true });
    for (const entry of entries.sort((first, second) => (first.name < second.name ? -1 : 1))) {
      const name = join(below, entry.name);
      if (entry.isDirectory()) yield* walk(root, name, reporter);
      else if (NETPBM_EXTENSION.test(name)) yield { path: join(root, name), name };
    }
  } catch (error) {
    reporter.refuse(folder, error);
  }
}

export function isFolder(path: string): boolean {
  try {
    return path !== '-' && statSync(path).isDirectory();
  } catch {
    // Opening it will say what is wrong.
    return false;
  }
}

function* expand(paths: string[], reporter: Reporter): Generator<Input> {
  for (const path of paths) {
    if (!isFolder(path)) {
      yield { path, name: path === '-' ? 'stdin' : basename(path) };
      continue;
    }
    let isEmpty = true;
    for (const input of walk(path, '', reporter)) {
      isEmpty = false;
      yield input;
    }
    if (isEmpty) reporter.refuse(path, 'The folder holds no .pbm, .pgm, .ppm, .pnm, .pam or .pfm file');
  }
}

/** Paths a line each, or each ended by NUL as `find -print0` writes them. PowerShell writes such a list in UTF-16. */
function parseList(bytes: Uint8Array): string[] {
  const text = new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8').decode(bytes);
  const paths = text.split(text.includes('\0') ? '\0' : /\r?\n/).filter(Boolean);
  return paths.map((path) => (path === '-' ? './-' : path));
}

async function readList(list: string, reporter: Reporter): Promise<string[]> {
  try {
    return parseList(list === '-' ? await buffer(reporter.host.stdin() as NodeJS.ReadableStream) : readFileSync(list));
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
    throw new UsageError("no input; name files or folders, '-' for standard input, or use --files-from");
  }
  if ([...paths, list].filter((path) => path === '-').length > 1) {
    throw new UsageError("standard input can be read only once, but '-' stands twice");
  }
  return expand(list === undefined ? paths : paths.concat(await readList(list, reporter)), reporter);
}
