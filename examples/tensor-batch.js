// Usage: node examples/tensor-batch.js [--size 224] FILE... Makes NCHW float32 batches of images of any size and format.
import { parseArgs } from 'node:util';
import { statistics } from 'pnm-wasm';
import { decodeBatches } from 'pnm-wasm/node';

const { values, positionals } = parseArgs({ allowPositionals: true, options: { size: { type: 'string' } } });
const resize = values.size && { width: +values.size, height: +values.size, fit: 'cover' };
const options = { batchSize: 32, resize, type: 'float32', color: 'rgb', planar: true };

for await (const { data, shape, paths, errors } of decodeBatches(positionals, options)) {
  for (const { path, error } of errors) console.error(`${path}: ${error.message}`);
  const [count, channels, height, width] = shape;
  // A batch is itself a planar image, with a channel for each plane.
  const planes = count ? statistics({ width, height, channels: count * channels, data, planar: true }) : [];
  const means = paths.map((_, index) => planes.slice(index * 3, index * 3 + 3).map(({ mean }) => +mean.toFixed(3)));
  console.log(JSON.stringify({ shape, means }));
}
