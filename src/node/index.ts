export type { FileError } from './batch/errors.js';
export {
  type DecodeFilesOptions,
  decodeFiles,
  type ImageResult,
  type MapFilesOptions,
  type ValueResult,
} from './decode-files.js';
export { decodeFile, decodeFileSync, fileSource } from './files.js';
