export { cmykToRgb, selectChannels, splitPlanes, toGray } from './color.js';
export { weighFloats } from './floats.js';
export { parsePlain } from './plain.js';
export { scale } from './scale.js';
export { reverseRows, unpackBits, widenHalves } from './unpack.js';
