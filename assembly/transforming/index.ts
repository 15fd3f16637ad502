export { averageByteRows, averageByteRowsToWords } from './average-bytes';
export { averageColumns, averageColumnsExactly } from './average-columns';
export { averageRows, averageRowsExactly } from './average-rows';
export { addByteRows, addRow, finishRow, sumColumns } from './exact-resize';
export { layOver, markMissing } from './filling';
export { findExtremes, normalize, pickSamples, rescaleChannel, stretch } from './levels';
export { mirrorRows } from './mirror';
export { averageOctColumns, octsToBytes, rowsToOcts } from './octs';
export { divideByAlpha, quadsToFloats, quadsToWholeNumbers, roundExactly, rowsToQuads } from './quads';
