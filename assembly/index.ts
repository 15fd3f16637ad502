export { cmykToRgb, selectChannels, toGray } from './color';
export { copySamples, invertSamples, packBits } from './pack';
export { parsePlain } from './plain';
export { scale } from './scale';
export { reverseRows, unpackBits } from './unpack';
