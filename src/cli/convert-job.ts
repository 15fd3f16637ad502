import { appendFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Work } from '../node/batch/job.js';
import type { AsyncSource } from '../streams/types.js';
import type { DecodeOptions, Warning } from '../types.js';
import { type Encoding, encodeAs, holdsOneImage } from './formats.js';
import { visitImages } from './images.js';

export interface Conversion {
  options: DecodeOptions;
  encoding: Encoding;
  /** A folder on the outputs' file system, where they wait until they are whole. */
  staging: string;
}

export interface Task {
  path: string;
  /** Tells this input's staged files from the others'. */
  number: number;
}

export interface Staged {
  /** One file, or one for each image. */
  files: string[];
  images: number;
  warnings: Warning[];
}

/** Encodes each image of an input as soon as it has been read. */
export function convertImages(
  source: string | AsyncSource,
  { options, encoding }: Omit<Conversion, 'staging'>,
  write: (bytes: Uint8Array) => void,
  warn: (warnings: Warning[]) => void,
): Promise<void> {
  return visitImages(source, options, {
    image: async ({ readImage }) => write(await encodeAs(await readImage(), encoding)),
    warn,
  });
}

/** `hooks` can be given on the main thread only. */
export function stageWork(
  conversion: Conversion,
  hooks?: { stdin(): AsyncSource; onImage(): void },
): Work<Task, Staged> {
  return async ({ path, number }) => {
    const staged: Staged = { files: [], images: 0, warnings: [] };
    const { files } = staged;
    const write = (bytes: Uint8Array): void => {
      if (files.length && !holdsOneImage(conversion.encoding)) appendFileSync(files[0], bytes);
      else {
        files.push(join(conversion.staging, `${number}-${files.length}`));
        writeFileSync(files[files.length - 1], bytes);
      }
      staged.images++;
      hooks?.onImage();
    };
    try {
      const source = path === '-' && hooks ? hooks.stdin() : path;
      await convertImages(source, conversion, write, (warnings) => staged.warnings.push(...warnings));
    } catch (error) {
      for (const file of files) rmSync(file, { force: true });
      throw error;
    }
    return { value: staged, bytes: 0 };
  };
}
