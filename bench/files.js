// Folders of files, and the loops that `decodeFiles` is held against.
import { closeSync, mkdirSync, openSync, readSync, writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createWorkspace, decode } from '../dist/index.js';
import { decodeFiles } from '../dist/node/index.js';
import { RGBA } from './jobs.js';
import { scratchFolder } from './scratch.js';

export function writeFiles(count, bytes, name = 'files') {
  const folder = join(scratchFolder(), name);
  mkdirSync(folder);
  const paths = Array.from({ length: count }, (_, index) => join(folder, `${index}.ppm`));
  for (const path of paths) writeFileSync(path, bytes);
  return paths;
}

export async function drain(paths, options, check) {
  for await (const result of decodeFiles(paths, { ...RGBA, ...options })) {
    if (result.error) throw result.error;
    check?.(result);
  }
}

export function readBare(paths, buffer) {
  for (const path of paths) {
    const fd = openSync(path, 'r');
    readSync(fd, buffer);
    closeSync(fd);
  }
}

/** No decoder that writes every pixel can add less than this to `readBare`. */
export function readAndCopy(paths, buffer, copy) {
  for (const path of paths) {
    readBare([path], buffer);
    copy.set(buffer);
  }
}

const { input, output } = createWorkspace({ inputBytes: 7e6, outputBytes: 9e6 });

/** The fastest loop that a caller can write by hand. */
export function decodeInWorkspace(paths) {
  for (const path of paths) {
    const fd = openSync(path, 'r');
    const length = readSync(fd, input);
    closeSync(fd);
    decode(input.subarray(0, length), { ...RGBA, into: output });
  }
}

/** Keeps 16 `readFile` calls going, and decodes in order. */
export async function readSixteenAtOnce(paths) {
  const reading = paths.slice(0, 16).map((path) => readFile(path));
  for (let next = 16; reading.length > 0; next++) {
    const bytes = await reading.shift();
    if (next < paths.length) reading.push(readFile(paths[next]));
    decode(bytes, RGBA);
  }
}
