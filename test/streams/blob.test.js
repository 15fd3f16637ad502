import { openAsBlob, writeFileSync } from 'node:fs';
import { decode, decodeFrom, transform, transformFrom } from 'pnm-wasm';
import { expect, test } from 'vitest';
import { bytes, chunksOf } from '../support/bytes.js';
import { scratch } from '../support/scratch.js';

// More than two slices long.
const FILE = bytes('P5 5000 4000 255\n', Buffer.alloc(2e7, 'abcdefg'));

// Node closes a Blob's file in its own time, and until then Windows cannot remove the test's folder.
const hasFileBlobs = process.platform !== 'win32';

const withoutStream = (blob) => ({
  [Symbol.toStringTag]: 'Blob',
  size: blob.size,
  slice: (start, end) => withoutStream(blob.slice(start, end)),
  arrayBuffer: () => blob.arrayBuffer(),
});
const BLOBS = {
  'of one part': () => new Blob([FILE]),
  'of many parts': () => new Blob(chunksOf(FILE, () => 999_983)),
  ...(hasFileBlobs && { 'of a file': () => openAsBlob(scratch().write('a', FILE)) }),
  'that has no stream': () => withoutStream(new Blob([FILE])),
};

test.each(Object.keys(BLOBS))('a large Blob %s gives every sample', async (name) => {
  const image = await decodeFrom(await BLOBS[name]());
  expect(Buffer.compare(image.data, decode(FILE).data)).toBe(0);
  expect(image.warnings).toEqual([]);
});

test.each(Object.keys(BLOBS))('a part of a large Blob %s can be read twice', async (name) => {
  const blob = await BLOBS[name]();
  const options = { crop: { left: 0, top: 1500, width: 5000, height: 2400 }, resize: { width: 31 }, range: 'auto' };
  expect(await transformFrom(blob, options)).toEqual(transform(FILE, options));
});

test.runIf(hasFileBlobs)('a large Blob whose file has changed is an error', async () => {
  const path = scratch().write('a', FILE);
  const blob = await openAsBlob(path);
  writeFileSync(path, FILE.subarray(0, 1e7));
  await expect(decodeFrom(blob)).rejects.toMatchObject({ name: 'NotReadableError' });
});
