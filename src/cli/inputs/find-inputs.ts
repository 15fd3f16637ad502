import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { basename, sep } from 'node:path';
import { countOf, remarkOf } from '../../internal/index.js';
import type { Host } from '../host.js';
import { asFilePath, below, isFolder, isPattern, statusOf } from '../paths.js';
import { type Say, UsageError } from '../reporter.js';
import { type Entry, walk } from './folders.js';
import type { Word } from './patterns.js';

export interface Input {
  /** '-' is standard input. */
  path: string;
  /** The path below the folder that was named, else the base name. */
  name: string;
}

export const NETPBM_EXTENSION: RegExp = /\.p[bgpnafh]m(\.gz)?$/i;

const NO_IMAGES = 'The folder holds no .pbm, .pgm, .ppm, .pnm, .pam, .pfm or .phm file';

function toInput({ path, names }: Entry): Input {
  return { path: asFilePath(path), name: names.join(sep) };
}

function* inFolder(folder: Entry, say: Say, readsPng: boolean): Generator<Input> {
  let images = 0;
  let pngs = 0;
  let extension = 'png';
  for (const entry of walk(folder, say)) {
    if (entry.isFolder) continue;
    if (/\.png$/i.test(entry.path)) {
      pngs++;
      if (!entry.path.endsWith('png')) extension = '[pP][nN][gG]';
    }
    if (!NETPBM_EXTENSION.test(entry.path)) continue;
    images++;
    yield toInput(entry);
  }
  if (images === 0) say(folder.path, remarkOf(NO_IMAGES));
  if (pngs === 0) return;
  const pattern = `the pattern "${below(folder.path, `**${sep}*.${extension}`)}"`;
  const remedy = readsPng ? `${pattern} takes them` : `'convert' and 'show' read them, with ${pattern}`;
  say(folder.path, { label: 'note', problem: `Passed over ${countOf(pngs, 'PNG file')}; ${remedy}` });
}

function* matching(pattern: string, words: Iterable<Word>, say: Say, readsPng: boolean): Generator<Input> {
  const seen = new Set<string>();
  const missing: string[] = [];
  for (const { text, hasWildcards, found } of words) {
    if (!hasWildcards && found.length === 0) missing.push(text);
    for (const entry of found) {
      // A wildcard stands for files. A folder must be named outright, as in {train,test}.
      if (seen.has(entry.path) || (entry.isFolder && hasWildcards)) continue;
      seen.add(entry.path);
      if (entry.isFolder) yield* inFolder(entry, say, readsPng);
      else yield toInput(entry);
    }
  }
  if (seen.size === 0) return say(pattern, remarkOf('No file has this name, or matches it as a pattern'));
  if (missing.length === 0) return;
  const others = missing.length > 1 ? `, nor for ${countOf(missing.length - 1, 'other name')}` : '';
  say(pattern, { label: 'warning', problem: `There is no file for ${missing[0]}${others}` });
}

async function expand(paths: string[], say: Say, readsPng: boolean): Promise<Generator<Input>> {
  const patterns = paths.some(isPattern) ? await import('./patterns.js') : undefined;
  function* inputs(): Generator<Input> {
    for (const path of paths) {
      if (isFolder(path)) yield* inFolder({ path, names: [], isFolder: true }, say, readsPng);
      else if (!patterns || !isPattern(path)) yield { path, name: path === '-' ? 'stdin' : basename(path) };
      else {
        const words = patterns.expandPattern(path, say);
        if (words) yield* matching(path, words, say, readsPng);
      }
    }
  }
  return inputs();
}

/** Paths a line each, or each ended by NUL as `find -print0` writes them. */
function parseList(bytes: Uint8Array): string[] {
  if (!isUtf8(bytes)) throw new Error('it is not UTF-8; save it as that, and rename any file whose name is not');
  const text = new TextDecoder().decode(bytes);
  // An editor may leave blanks after a name. A file that really has such a name comes first.
  const withoutBlanks = (line: string): string => (/\s$/.test(line) && !statusOf(line) ? line.trimEnd() : line);
  const paths = text.includes('\0') ? text.split('\0') : text.split(/[\r\n]/).map(withoutBlanks);
  return paths.filter((path) => path.trim() !== '' || statusOf(path)).map(asFilePath);
}

async function readList(list: string, host: Host): Promise<string[]> {
  try {
    return parseList(list === '-' ? await host.wholeStdin() : readFileSync(list));
  } catch (error) {
    throw new UsageError(`--files-from cannot be read: ${(error as Error).message}`);
  }
}

/** The files that the arguments stand for, in order. `readsPng` is true of the commands that make a picture. */
export async function findInputs(
  paths: string[],
  list: string | undefined,
  host: Host,
  say: Say,
  readsPng: boolean,
): Promise<Iterable<Input>> {
  if (!paths.length && list === undefined) {
    if (await host.hasPipedInput?.()) return expand(['-'], say, readsPng);
    throw new UsageError('no input; name files or folders, pipe an image in, or use --files-from');
  }
  if ([...paths, list].filter((path) => path === '-').length > 1) {
    throw new UsageError("standard input can be read only once, but '-' stands twice");
  }
  const listed = list === undefined ? [] : await readList(list, host);
  return expand(paths.concat(listed), say, readsPng);
}
