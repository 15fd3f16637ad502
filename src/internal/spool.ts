import { closeSync, openSync, type PathLike, unlinkSync, writeSync } from 'node:fs';
import { dirname } from 'node:path';
import { fillFrom } from '../node/descriptors.js';
import { memoryStore, type Store } from '../transform/row-chunks.js';

const MOST_IN_MEMORY = 0x1000000;

/** A store in memory if it is small. Else it is a file that has no name, and so cannot be left behind. */
export function openSpool(length: number, freePath: () => PathLike): Store {
  if (length <= MOST_IN_MEMORY) return memoryStore(length);
  const path = freePath();
  const fd = openSync(path, 'wx+', 0o600);
  unlinkSync(path);
  return {
    write(bytes, offset) {
      for (let at = 0; at < bytes.length; ) at += writeSync(fd, bytes, at, bytes.length - at, offset + at);
    },
    read(into, offset) {
      if (fillFrom(fd, into, offset) < into.length)
        throw new Error(`A temporary file in ${dirname(String(path))} has lost rows`);
    },
    close: () => closeSync(fd),
  };
}
