export { cmykToRgb, selectChannels } from './color';
export { weighFloats } from './floats';
export { toGray } from './gray';
export { parsePlain } from './plain';
export { splitPlanes } from './planes';
export { scale } from './scale';
export { reverseRows, unpackBits, widenHalves } from './unpack';
