import { decodeFrom } from 'pnm-wasm';

addEventListener('message', async ({ data: url }) => postMessage(await decodeFrom(await fetch(url))));
