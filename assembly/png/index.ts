export { adler32 } from './checksum';
export { filterRows, packGray } from './filters';
