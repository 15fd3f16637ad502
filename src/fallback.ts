// Importing this makes every call work where WebAssembly or its SIMD is missing or forbidden.
import { TWINS } from './scalar/index.js';
import { adoptTwins } from './wasm/engine.js';

adoptTwins(TWINS);
