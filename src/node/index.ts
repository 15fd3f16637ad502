export { decodeFile, decodeFileSync, fileSource } from './files.js';
