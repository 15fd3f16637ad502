export { cmykToRgb, selectChannels, toGray } from './color';
export { parsePlain } from './plain';
export { scale } from './scale';
export { reverseRows, unpackBits } from './unpack';
