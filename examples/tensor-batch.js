// Usage: node examples/tensor-batch.js [--size 224] [--train] [--out FILE] FILE...
// One epoch as NCHW float32 batches. A file's label is the name of its folder. With --train, the files are shuffled, and
// each gets a random crop and mirror. --out keeps the tensors.
import { appendFileSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { statistics } from 'pnm-wasm';
import { decodeBatches, decodeFileHeader } from 'pnm-wasm/node';

const between = (low, high) => low + Math.random() * (high - low);
const upTo = (most) => Math.floor(between(0, most + 1));

function shuffle(list) {
  for (let last = list.length - 1; last > 0; last--) {
    const other = upTo(last);
    [list[last], list[other]] = [list[other], list[last]];
  }
}

/** As torchvision's RandomResizedCrop chooses it: 8% to all of the area, with an aspect from 3/4 to 4/3. */
function randomRegion(image) {
  for (let attempt = 0; attempt < 10; attempt++) {
    const area = image.width * image.height * between(0.08, 1);
    const aspect = (4 / 3) ** between(-1, 1);
    const width = Math.round(Math.sqrt(area * aspect));
    const height = Math.round(Math.sqrt(area / aspect));
    if (width < 1 || height < 1 || width > image.width || height > image.height) continue;
    return { left: upTo(image.width - width), top: upTo(image.height - height), width, height };
  }
  // Failing that, the largest centre that has such an aspect.
  const width = Math.min(image.width, Math.round((image.height * 4) / 3));
  const height = Math.min(image.height, Math.round((image.width * 4) / 3));
  return { left: (image.width - width) >> 1, top: (image.height - height) >> 1, width, height };
}

const flags = { size: { type: 'string' }, train: { type: 'boolean' }, out: { type: 'string' } };
const { values, positionals } = parseArgs({ allowPositionals: true, options: flags });
const items = positionals.map((path) => ({ path, label: basename(dirname(resolve(path))) }));

if (values.train) {
  // A crop needs its image's size. Read the sizes once, and keep them for all epochs. A bad file is reported below.
  const headers = new Map();
  for (const { path } of items) headers.set(path, await decodeFileHeader(path).catch(() => undefined));
  shuffle(items);
  for (const item of items) {
    const header = headers.get(item.path);
    item.crop = header && randomRegion(header);
    item.mirror = Math.random() < 0.5;
  }
}

const side = Number(values.size);
const resize = values.size && { width: side, height: side, fit: values.train ? 'fill' : 'cover', filter: 'bilinear' };
const options = { batchSize: 32, resize, type: 'float32', color: 'rgb', planar: true, reuse: true, onError: 'skip' };

for await (const batch of decodeBatches(items, options)) {
  const { data, shape } = batch;
  for (const { path, error } of batch.errors) console.error(`${path}: ${error.message}`);
  if (values.out) appendFileSync(values.out, data);
  const [count, channels, height, width] = shape;
  // A batch is itself a planar image, with a channel for each plane.
  const planes = count ? statistics({ width, height, channels: count * channels, data, planar: true }) : [];
  const means = batch.items.map((_, index) =>
    planes.slice(index * 3, index * 3 + 3).map(({ mean }) => +mean.toFixed(3)),
  );
  console.log(JSON.stringify({ shape, items: batch.items, means }));
}
