import { closeSync, openSync, type PathLike } from 'node:fs';
import { readSettings, type Settings } from '../options.js';
import { decodeWhole } from '../readers/whole.js';
import { readSignal } from '../streams/signals.js';
import type { AbortOptions } from '../streams/types.js';
import type { DataOf, DecodeOptions, Image, Samples, SampleType } from '../types.js';
import { blockingDriver } from './descriptors.js';
import { type OpenFile, openFile } from './open-file.js';

/** Decodes a file, and closes it. */
export async function decodeOpened(opening: Promise<OpenFile>, settings: Settings): Promise<Image> {
  const { driver, close } = await opening;
  try {
    return await driver.run(decodeWhole(driver.inbox, settings));
  } finally {
    await close();
  }
}

export function decodeDescriptor(fd: number, settings: Settings): Image {
  const driver = blockingDriver(fd);
  return driver.run(decodeWhole(driver.inbox, settings));
}

/** What `decode` gives for the file's bytes, without holding the file whole in memory. */
export function decodeFileSync<Type extends SampleType = 'stored', Into extends Samples = never>(
  path: PathLike,
  options?: DecodeOptions<Type, Into>,
): Image<DataOf<Type, Into>> {
  const settings = readSettings(options);
  const fd = openSync(path, 'r');
  try {
    return decodeDescriptor(fd, settings) as Image<DataOf<Type, Into>>;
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
  return (await decodeOpened(openFile(path, readSignal(options)), settings)) as Image<DataOf<Type, Into>>;
}
