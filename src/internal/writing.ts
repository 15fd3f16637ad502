// What the command may use to write an image a few rows at a time.
export { fullScale } from '../arrays.js';
export { type Format, pnmFormatOf } from '../encode/choose-header.js';
export { netpbmPieces } from '../encode/pieces.js';
export { writable } from '../encode/tuple-type.js';
export { pngPieces } from '../png/pieces.js';
export { pngMaxval } from '../png/pixel-format.js';
export type { ChooseMaxval, Drive, RowChunks, Store } from '../transform/row-chunks.js';
export { inOrder, memoryStore, readChunks } from '../transform/row-chunks.js';
