import { closeSync, openSync, type PathLike, readSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { readSettings, wholeNumber } from '../options.js';
import { AsyncDriver, readSignal } from '../readers/async-driver.js';
import { Inbox } from '../readers/inbox.js';
import type { AbortOptions, AsyncByteSource, ByteSource } from '../readers/source-types.js';
import { SyncDriver } from '../readers/sync-driver.js';
import { decodeWhole } from '../readers/whole.js';
import type { DataOf, DecodeOptions, Image, Samples, SampleType } from '../types.js';

/** Repeats a read or write until it need not wait: Node makes a standard stream non-blocking once it is touched. */
export function untilReady(transfer: () => number): number {
  for (let pause = 0.05; ; pause = Math.min(pause * 2, 10)) {
    try {
      return transfer();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
}

/** A `ByteSource` that reads a descriptor from where it stands: a file, a pipe, or 0 for standard input. */
export function fileSource(fd: number): ByteSource {
  wholeNumber('fd', fd, 0, 0x7fffffff);
  return {
    read(into) {
      try {
        return untilReady(() => readSync(fd, into, 0, into.length, null));
      } catch (error) {
        // Windows ends a pipe with an error.
        if ((error as NodeJS.ErrnoException).code === 'EOF') return 0;
        throw error;
      }
    },
  };
}

/** What `decode` gives for the file's bytes, without holding the file whole in memory. */
export function decodeFileSync<Type extends SampleType = 'stored', Into extends Samples = never>(
  path: PathLike,
  options?: DecodeOptions<Type, Into>,
): Image<DataOf<Type, Into>> {
  const settings = readSettings(options);
  const fd = openSync(path, 'r');
  try {
    const inbox = new Inbox(false);
    return new SyncDriver(inbox, fileSource(fd)).run(decodeWhole(inbox, settings)) as Image<DataOf<Type, Into>>;
  } finally {
    closeSync(fd);
  }
}

/** `decodeFileSync` without blocking on the disk. */
export async function decodeFile<Type extends SampleType = 'stored', Into extends Samples = never>(
  path: PathLike,
  options?: DecodeOptions<Type, Into> & AbortOptions,
): Promise<Image<DataOf<Type, Into>>> {
  const settings = readSettings(options);
  const signal = readSignal(options);
  const file = await open(path, 'r');
  try {
    const source: AsyncByteSource = { read: async (into) => (await file.read(into, 0, into.length, null)).bytesRead };
    const driver = new AsyncDriver(source, false, signal);
    return (await driver.run(decodeWhole(driver.inbox, settings))) as Image<DataOf<Type, Into>>;
  } finally {
    // Closing waits for a pending read, which on a silent pipe would hold up an abort.
    const closed = file.close();
    if (signal?.aborted) closed.catch(() => {});
    else await closed;
  }
}
