import type { Frame } from '../raster/raster.js';
import { useUp } from '../readers/use-up.js';
import { decodeWhole, withFirstImage } from '../readers/whole.js';
import type { Inbox, Steps } from '../streams/inbox.js';
import { readSignal } from '../streams/signals.js';
import type { AbortOptions, AsyncSource } from '../streams/types.js';
import type { Image, Samples, SampleType } from '../types.js';
import { factsOf } from './bytes-source.js';
import { readTransformSettings, type TransformSettings, transforms } from './options.js';
import { Pipeline } from './pipeline.js';
import type { Normalize, TransformedData, TransformOptions, WithRange } from './public-types.js';
import { sessionSource } from './session-source.js';

/** What `transform` would give for all of a source's bytes, without holding them. */
export function transformWhole(inbox: Inbox, settings: TransformSettings): Steps<Image & WithRange> {
  if (!transforms(settings)) return decodeWhole(inbox, settings);
  return withFirstImage(inbox, settings, function* (session) {
    const pixels = yield* new Pipeline(sessionSource(session, settings), settings).readAll();
    yield* session.skipRows();
    return { ...pixels, ...factsOf(session.frame as Frame, inbox) };
  });
}

/** `transform` for an async source, which is read to its end. */
export async function transformFrom<
  Type extends SampleType = 'stored',
  Into extends Samples = never,
  Normal extends Normalize | undefined = undefined,
>(
  source: AsyncSource,
  options?: TransformOptions<Type, Into, Normal> & AbortOptions,
): Promise<Image<TransformedData<Type, Into, Normal>> & WithRange> {
  const settings = readTransformSettings(options);
  const image = await useUp(source, readSignal(options), (inbox) => transformWhole(inbox, settings));
  return image as Image<TransformedData<Type, Into, Normal>>;
}
