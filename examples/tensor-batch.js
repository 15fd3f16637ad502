// Usage: node examples/tensor-batch.js FILE... Fills one NCHW float32 batch from images of one size.
import { decodeFileSync } from 'pnm-wasm/node';

const paths = process.argv.slice(2);
const options = { type: 'float32', color: 'rgb', planar: true };
const { width, height } = decodeFileSync(paths[0]);
const plane = width * height;
const batch = new Float32Array(paths.length * 3 * plane);

for (const [index, path] of paths.entries()) {
  // Each image is decoded straight into its slot.
  const into = batch.subarray(index * 3 * plane, (index + 1) * 3 * plane);
  const image = decodeFileSync(path, { ...options, into });
  if (image.width !== width || image.height !== height) throw new Error(`${path} is not ${width}x${height}`);
}

const meanOf = (index) => batch.subarray(index * plane, (index + 1) * plane).reduce((sum, one) => sum + one) / plane;
const means = paths.map((_, image) => [0, 1, 2].map((channel) => +meanOf(image * 3 + channel).toFixed(3)));
console.log(JSON.stringify({ shape: [paths.length, 3, height, width], means }));
