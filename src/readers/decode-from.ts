import { readSettings, type Settings } from '../options.js';
import type { DataOf, DecodeOptions, Image, Samples, SampleType } from '../types.js';
import { AsyncDriver, readSignal } from './async-driver.js';
import type { Inbox, Steps } from './inbox.js';
import type { AbortOptions, AsyncSource } from './source-types.js';
import { decodeWhole, discard } from './whole.js';

/** Reading on to the end lets files and connections close by themselves. */
function* decodeAndDrain(inbox: Inbox, settings: Settings): Steps<Image> {
  const image = yield* decodeWhole(inbox, settings);
  yield* discard(inbox, Infinity);
  return image;
}

/** What `decode` would give for all the bytes of an async source, which is read to its end. */
export async function decodeFrom<Type extends SampleType = 'stored', Into extends Samples = never>(
  source: AsyncSource,
  options?: DecodeOptions<Type, Into> & AbortOptions,
): Promise<Image<DataOf<Type, Into>>> {
  const settings = readSettings(options);
  const driver = new AsyncDriver(source, false, readSignal(options));
  try {
    return (await driver.run(decodeAndDrain(driver.inbox, settings))) as Image<DataOf<Type, Into>>;
  } finally {
    driver.release();
  }
}
