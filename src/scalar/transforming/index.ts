export { findExtremes, normalize, rescaleChannel, stretch } from './levels.js';
export { addByteRows, addRow, finishRow, sumColumns } from './resize.js';
