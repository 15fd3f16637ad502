// `pnm-wasm/decode`, for bundlers that cannot split code through the main entry. scripts/bundle.js reads this list.
export { PnmError } from '../errors.js';
export { toImageData } from '../pixels/image-data.js';
export { AsyncPnmReader } from '../readers/async-reader.js';
export { decodeFrom } from '../readers/decode-from.js';
export { PnmReader } from '../readers/reader.js';
export type { AbortOptions, AsyncByteSource, AsyncSource, ByteSource } from '../streams/types.js';
export type * from '../types.js';
export { init } from '../wasm/init.js';
export { createWorkspace, type Workspace } from '../wasm/workspace.js';
export { decode, decodeAll } from './decode.js';
export { type Bytes, check, decodeHeader } from './read-header.js';
