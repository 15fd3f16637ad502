export {
  averageByteRows,
  averageByteRowsToWords,
  averageColumns,
  averageColumnsExactly,
  averageRows,
  averageRowsExactly,
} from './averages.js';
export { addByteRows, addRow, finishRow, sumColumns } from './exact-resize.js';
export { layOver, markMissing } from './filling.js';
export { findExtremes, normalize, pickSamples, rescaleChannel, stretch } from './levels.js';
export { mirrorRows } from './mirror.js';
export { averageOctColumns, octsToBytes, rowsToOcts } from './octs.js';
export { divideByAlpha, quadsToFloats, quadsToWholeNumbers, roundExactly, rowsToQuads } from './quads.js';
