export { findExtremes, normalize, rescaleChannel, stretch } from './levels';
export { addByteRows, addRow, finishRow, sumColumns } from './resize';
