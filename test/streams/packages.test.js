// Sources and sinks as real packages and servers make them.
import { createHash } from 'node:crypto';
import { closeSync, createReadStream, createWriteStream, openSync, readFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { JSDOM } from 'jsdom';
import { AsyncPnmReader, AsyncPnmWriter, decode, decodeAll, decodeFrom, encode, PnmReader } from 'pnm-wasm';
import * as tar from 'tar';
import tarStream from 'tar-stream';
import { expect, onTestFinished, test, vi } from 'vitest';
import { bytes, chunksOf, sourceOf } from '../support/bytes.js';
import { expectSamples } from '../support/expect.js';
import { serve } from '../support/http.js';
import { fileOf, randomImage } from '../support/images.js';
import { createRandom } from '../support/random.js';
import { scratch } from '../support/scratch.js';
import { collect } from '../support/streams.js';
import { openDescriptors } from './partners.js';

const IMAGE = randomImage(createRandom(22), { magic: 'P6', maxval: 255, width: 300, height: 200 });
const FILE = fileOf(IMAGE);
const READS = { decodeFrom, reader: async (source) => (await collect(new AsyncPnmReader(source)))[0] };
const transfer = ({ buffer }) => structuredClone(buffer, { transfer: [buffer] });

function archive() {
  const folder = scratch({ a: FILE, b: 'P1 1 1 0', c: FILE });
  tar.create({ file: folder.at('all.tar'), cwd: folder.at(), sync: true }, ['a', 'b', 'c']);
  return folder.at('all.tar');
}

test.each(Object.keys(READS))('%s takes the entries of tar-stream and of tar', async (name) => {
  const path = archive();
  const images = [];
  for await (const entry of createReadStream(path).pipe(tarStream.extract())) images.push(await READS[name](entry));
  await tar.list({ file: path, noResume: true, onReadEntry: (entry) => images.push(READS[name](entry)) });
  const all = await Promise.all(images);
  expect(all.map(({ width }) => width)).toEqual([300, 1, 300, 300, 1, 300]);
  for (const index of [0, 2, 3, 5]) expectSamples(all[index].data, IMAGE.data);
});

test("jsdom's File", async () => {
  const { window } = new JSDOM();
  vi.stubGlobal('FileReader', window.FileReader);
  onTestFinished(() => vi.unstubAllGlobals());
  expectSamples((await decodeFrom(new window.File([FILE], 'a.ppm'))).data, IMAGE.data);
});

test.each([1000, 100000])("a 'data' listener sees each byte once, in chunks of %i", async (size) => {
  const input = bytes(FILE, 'P2 2 1 9 1 2 ', FILE);
  for (const read of Object.values(READS)) {
    const hash = createHash('sha1');
    const source = Readable.from(
      chunksOf(input, () => size),
      { objectMode: false },
    );
    source.on('data', (chunk) => hash.update(chunk));
    expectSamples((await read(source)).data, IMAGE.data);
    expect(hash.digest('hex')).toBe(createHash('sha1').update(input).digest('hex'));
  }
});

test.each([PnmReader, AsyncPnmReader])('%o goes on after its arrays are transferred', async (Reader) => {
  const input = bytes('P5 2 2 255\nABCD'.repeat(5));
  const seen = [];
  for await (const { data } of new Reader(sourceOf(input))) seen.push([...new Uint8Array(transfer(data))]);
  expect(seen).toEqual(Array(5).fill([65, 66, 67, 68]));
  const reader = new Reader(sourceOf(input));
  let rows = 0;
  while (await reader.readHeader())
    for (let row = 0; row < 2; row++) rows += transfer(await reader.readRows(1)).byteLength / 2;
  expect(rows).toBe(10);
});

test('an input that is transferred midway is an error, not an end', () => {
  for (const iterate of [decodeAll, (input) => new PnmReader(input)[Symbol.iterator]()]) {
    const input = bytes('P5 1 1 255\nA'.repeat(2));
    const spoiled = iterate(input);
    expect(spoiled.next().value.data[0]).toBe(65);
    transfer(input);
    expect(() => spoiled.next()).toThrow('transferred');
  }
});

test('a FileHandle is a sink and a source', async () => {
  const path = scratch().at('out');
  const writer = new AsyncPnmWriter(await open(path, 'w'));
  await writer.writeImage(IMAGE);
  await writer.finish({ close: true });
  expectSamples(readFileSync(path), encode(IMAGE));
  const handle = await open(path);
  expectSamples((await decodeFrom(handle)).data, IMAGE.data);
  await expect(new AsyncPnmWriter(handle).writeImage(IMAGE)).rejects.toMatchObject({ code: 'EBADF' });
  await handle.close();
});

test('finish waits until a file is closed, and reports a failure to close it', async () => {
  const path = scratch().at('out');
  const stream = createWriteStream(path);
  await new AsyncPnmWriter(stream).finish({ close: true });
  expect(stream.closed).toBe(true);

  const fd = openSync(path, 'w');
  const writer = new AsyncPnmWriter(createWriteStream('', { fd }));
  closeSync(fd);
  await expect(writer.finish({ close: true })).rejects.toMatchObject({ code: 'EBADF' });
});

test('a file stream is closed when its file is bad', async () => {
  const path = scratch().write('bad', bytes('P9', new Uint8Array(1e6)));
  const before = openDescriptors();
  for (let turn = 0; turn < 20; turn++) await expect(decodeFrom(createReadStream(path))).rejects.toThrow('Netpbm');
  await vi.waitFor(() => expect(openDescriptors()).toBeLessThanOrEqual(before));
});

test('a server can answer a bad upload', async () => {
  const url = await serve((upload, response) => decodeFrom(upload).catch(({ code }) => response.end(code)));
  const answer = await fetch(url, { method: 'POST', body: 'x'.repeat(8e6) });
  expect(await answer.text()).toBe('BAD_MAGIC');
});

test('what a stream holds for a CR LF repair counts toward maxBytes, and a Blob needs no holding', async () => {
  const file = bytes('P5 100000 1 255\r\n', '\r\n'.repeat(1e5));
  await expect(decodeFrom(sourceOf(file), { maxBytes: 300000 })).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  expect(await decodeFrom(sourceOf(file), { maxBytes: 300001 })).toEqual(decode(file));
  expect(await decodeFrom(new Blob([file]), { maxBytes: 100000 })).toEqual(decode(file));
});
