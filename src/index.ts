export * from './decode/index.js';
export type { EncodeOptions, Format } from './encode/choose-header.js';
export { encode } from './encode/encode.js';
export type { HeaderLike } from './encode/sequence.js';
export { AsyncPnmWriter, PnmWriter } from './encode/writers.js';
export { backgroundPixel, blackPixel, rowBackgroundPixel, toYCbCr, whitePixel } from './pixels/one-pixel.js';
export { convert, invert, type PromoteOptions, promote, rescale } from './pixels/operations.js';

export type { Finding, FindingKind } from './repair/findings.js';
export { type Repaired, repair } from './repair/repair.js';
export type { AsyncSink, ByteSink } from './streams/types.js';
export type * from './transform/public-types.js';
export { statistics } from './transform/statistics.js';
export { transform, transformFrom } from './transform/transform.js';
