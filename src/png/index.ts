export { encodePng } from './encode.js';
export { type PngStreamOptions, pngStream } from './stream.js';
