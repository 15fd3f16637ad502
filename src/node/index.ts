import '../fallback.js';

export type { FileError } from './batch/errors.js';
export { type Batch, type DecodeBatchesOptions, decodeBatches } from './decode-batches.js';
export {
  decodeFiles,
  type ImageResult,
  type MapFilesOptions,
  type ValueResult,
} from './decode-files.js';
export type { DecodeFilesOptions } from './decode-run.js';
export { fileSource } from './descriptors.js';
export { decodeFileHeader, decodeFileHeaderSync } from './file-header.js';
export { decodeFile, decodeFileSync } from './files.js';
export type { FileItem } from './items.js';
