// What the command may use to describe an image, and to transform it as its rows come.
export { isFloat, MAX_DIMENSION } from '../header/magic.js';
export { alphaChannel, colorChannels } from '../header/tuple-type.js';
export { BYTE_ORDERS, ROW_ORDERS, type Settings } from '../options.js';
export { toYCbCr } from '../pixels/one-pixel.js';
export { PIXEL_PIECE, storedFormat } from '../strips/plan.js';
export { checkCrop } from '../transform/crop.js';
export { fileSourceOf } from '../transform/file-source.js';
export { fitTo, outputSizeOf, type Size } from '../transform/geometry.js';
export { FILTERS, FITS, readTransformSettings, type TransformSettings } from '../transform/options.js';
export { Pipeline } from '../transform/pipeline.js';
export type { ChannelStatistics, Region, Resize, TransformOptions } from '../transform/public-types.js';
export type { Range } from '../transform/range.js';
export { tallyRows } from '../transform/statistics.js';
export { transform } from '../transform/transform.js';
export type { ImageSource, RowSource } from '../transform/types.js';
export { type FoundRanges, WatchedCrop } from '../transform/watched-crop.js';
export type { Header, Pixels, Shape } from '../types.js';
export { FLOAT } from '../wasm/constants.js';
