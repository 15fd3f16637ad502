import { AsyncPnmReader, decode, decodeFrom, decodeHeader, toImageData } from 'pnm-wasm';

const canvas = document.querySelector('canvas');
const context = canvas.getContext('2d');
const pixels = () => [...context.getImageData(0, 0, canvas.width, canvas.height).data];
const fetchBytes = async (url) => (await fetch(url)).arrayBuffer();

function paint(image) {
  Object.assign(canvas, { width: image.width, height: image.height });
  context.putImageData(toImageData(image), 0, 0);
  return pixels();
}

window.app = {
  pixels,
  fetched: async (url) => paint(decode(await fetchBytes(url))),
  picked: async () => paint(await decodeFrom(document.querySelector('input').files[0])),
  header: async (url) => decodeHeader(await fetchBytes(url)),
  async streamed(url) {
    const reader = new AsyncPnmReader(await fetch(url));
    const header = await reader.readHeader();
    Object.assign(canvas, { width: header.width, height: header.height });
    for (let row = 0; row < header.height; row++) {
      context.putImageData(toImageData({ ...header, height: 1, data: await reader.readRows(1) }), 0, row);
    }
    return pixels();
  },
  async inWorker(url) {
    const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
    worker.postMessage(url);
    return paint((await new Promise((resolve) => worker.addEventListener('message', resolve))).data);
  },
};
