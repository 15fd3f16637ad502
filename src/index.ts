export { decode, decodeAll } from './decode/decode.js';
export { type Bytes, check, decodeHeader } from './decode/open.js';
export { PnmError } from './errors.js';
export { convert } from './pixels/convert.js';
export { init } from './raster/engine.js';
export { createWorkspace, type Workspace } from './raster/workspace.js';
export type * from './types.js';
