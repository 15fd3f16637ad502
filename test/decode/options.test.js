import * as pnm from 'pnm-wasm';
import * as node from 'pnm-wasm/node';
import { encodePng, pngStream } from 'pnm-wasm/png';
import { expect, test } from 'vitest';
import { bytes } from '../support/bytes.js';
import { scratch } from '../support/scratch.js';
import { collect } from '../support/streams.js';

const FILE = bytes('P5 2 1 255\nAB');
const IMAGE = pnm.decode(FILE);
const path = () => scratch().write('a', FILE);
const CALLS = {
  decode: (options) => pnm.decode(FILE, options),
  decodeAll: (options) => [...pnm.decodeAll(FILE, options)],
  decodeFrom: (options) => pnm.decodeFrom(FILE, options),
  decodeHeader: (options) => pnm.decodeHeader(FILE, options),
  PnmReader: (options) => new pnm.PnmReader(FILE, options),
  readImage: (options) => new pnm.AsyncPnmReader(FILE).readImage(undefined, options),
  transform: (options) => pnm.transform(IMAGE, options),
  transformFrom: (options) => pnm.transformFrom(FILE, options),
  statistics: (options) => pnm.statistics(FILE, options),
  convert: (options) => pnm.convert(IMAGE, options),
  promote: (options) => pnm.promote(IMAGE, options),
  repair: (options) => pnm.repair(FILE, options),
  encode: (options) => pnm.encode(IMAGE, options),
  PnmWriter: (options) => new pnm.PnmWriter(() => {}, options),
  writeImage: (options) => new pnm.AsyncPnmWriter(() => {}).writeImage(IMAGE, options),
  finish: (options) => new pnm.AsyncPnmWriter(() => {}).finish(options),
  createWorkspace: (options) => pnm.createWorkspace({ inputBytes: 1, outputBytes: 1, ...options }),
  encodePng: (options) => encodePng(IMAGE, options),
  pngStream: (options) => new Response(pngStream(FILE, options)).arrayBuffer(),
  decodeFile: (options) => node.decodeFile(path(), options),
  decodeFileHeader: (options) => node.decodeFileHeader(path(), options),
  decodeFiles: (options) => collect(node.decodeFiles([path()], options)),
  decodeBatches: (options) => collect(node.decodeBatches([path()], { batchSize: 1, ...options })),
};
const run = async (name, options) => CALLS[name](options);
const refusal = (pattern) => ({ name: 'TypeError', message: expect.stringMatching(pattern) });

test.each(Object.keys(CALLS))(
  '%s refuses an unknown option, and passes what cannot change its result',
  async (name) => {
    await expect(run(name, { normalise: true })).rejects.toMatchObject(refusal("no option 'normalise'"));
    const { signal } = new AbortController();
    await run(name, {
      normalise: undefined,
      signal,
      batchSize: 2,
      threads: 0,
      type: 'stored',
      mirror: false,
      maxBytes: 1e6,
    });
  },
);

test.each([
  [{ resize: { width: 1, kernel: 'nearest' } }, 'resize.kernel.*filter'],
  [{ crop: { x: 0, top: 0, width: 1, height: 1 } }, 'crop.x.*left'],
  [{ normalize: { mean: 0, std: 1, max: 1 } }, 'normalize.max'],
])('transform refuses %j', (options, pattern) =>
  expect(run('transform', options)).rejects.toMatchObject(refusal(pattern)),
);

test.each([
  ['encodePng', { range: 'auto' }, 'transform'],
  ['encodePng', { comments: ['mine'] }, 'encode'],
  ['encode', { type: 'uint16' }, 'transform'],
  ['encode', { byteOrder: 'little' }, 'decode'],
  ['statistics', { color: 'gray' }, 'transform'],
  ['convert', { into: new Uint8Array(2) }, 'transform'],
  ['promote', { resize: { width: 1 } }, 'transform'],
  ['pngStream', { planar: true }, 'transformFrom'],
  ['decodeFile', { map: 'map.js' }, 'decodeFiles'],
  ['readImage', { type: 'uint8' }, 'constructor'],
  ['repair', { byteOrder: 'little' }, 'decode'],
])('%s refuses %j, and names %s', (name, options, instead) =>
  expect(run(name, options)).rejects.toMatchObject(refusal(`${Object.keys(options)}.*${instead}`)),
);
