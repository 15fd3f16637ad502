import { gzipSync } from 'node:zlib';
import {
  AsyncPnmReader,
  decode,
  decodeAll,
  decodeFrom,
  decodeHeader,
  PnmReader,
  statistics,
  transform,
} from 'pnm-wasm';
import { decodeBatches, decodeFile, decodeFileHeaderSync, decodeFileSync } from 'pnm-wasm/node';
import { pngStream } from 'pnm-wasm/png';
import { describe, expect, test } from 'vitest';
import { bytes, chunksOf, streamed, text } from '../support/bytes.js';
import { faultOf, marks } from '../support/expect.js';
import { scratch } from '../support/scratch.js';
import { collect } from '../support/streams.js';

const trickled = (input) => streamed(chunksOf(input, () => 1));
const fileWith = (input) => scratch().write('a', input);
const crop = { left: 0, top: 0, width: 1, height: 1 };
const WHOLE_CALLS = {
  decode,
  decodeAll: (input, options) => [...decodeAll(input, options)],
  statistics,
  'transform with a crop': (input, options) => transform(input, { ...options, crop }),
  decodeFrom: (input, options) => decodeFrom(trickled(input), options),
  decodeFile: (input, options) => decodeFile(fileWith(input), options),
  'decodeFileSync of gzip': (input, options) => decodeFileSync(fileWith(gzipSync(input)), { ...options, crop }),
  decodeBatches: (input, options) => collect(decodeBatches([{ bytes: input }], { ...options, batchSize: 1 })),
  pngStream: (input, options) => new Response(pngStream(trickled(input), options)).arrayBuffer(),
};

describe.each(Object.entries(WHOLE_CALLS))('%s', (_, call) => {
  const run = async (input, options) => call(bytes(input), options);

  test.each([
    ['P5 1 2 255\nABxyz', '3 bytes are'],
    ['P5 1 2 255\nAB ', '1 byte is'],
    ['P5 1 2 255\nAB\n\0', '2 bytes are'],
    ['P5 1 2 255\nABpfff', '4 bytes are'],
    ['P2 1 2 255\n1 2\n3\n', '2 bytes are'],
    ['P2 1 2 255\n1 2\n# row 3\n-3.5\n', '13 bytes are'],
    ['P2 1 2 255\n1 , 2 , 3', '3 bytes are'],
    ['P1 1 2 010', '1 byte is'],
  ])('refuses %j, unless it is to recover', async (input, count) => {
    const message = expect.stringMatching(`^${count} left over.*header may be wrong.*repair.*recover`);
    await expect(run(input)).rejects.toMatchObject({ code: 'TRAILING_DATA', message });
    await run(input, { mode: 'recover' });
  });

  test.each(['P5 1 2 255\nAB \r\n', 'P5 1 2 255\nAB P1 1 1 0', 'P2 1 2 255\n1 2  ', 'P2 1 2 255\n1 2\n100% done\n'])(
    'takes %j',
    (input) => expect(run(input)).resolves.toBeDefined(),
  );

  test.each(['P5\r\n1 2\r\n255\r\nABCDE', 'P5\r\n9 9\r\n255\r\nA', 'P5\r\n1 2\r\n255\r\nAB\n'])(
    'refuses the CR LF of %j',
    (input) => expect(run(input)).rejects.toMatchObject({ code: 'CRLF' }),
  );

  test.each(['P5\r\n1 2\r\n255\r\nA\r\n\r\n', 'P5\r\n1 2\r\n255\r\n\nB\r\n', 'P5\r1 2\r255\r\nBP1 1 1 0'])(
    'settles the CR LF of %j',
    (input) => expect(run(input)).resolves.toBeDefined(),
  );
});

test('a header is given whatever length follows its CR LF', () => {
  const start = bytes('P5\r\n9 9\r\n255\r\nA');
  expect([decodeHeader(start).width, decodeFileHeaderSync(fileWith(start)).width]).toEqual([9, 9]);
});

test('text after a plain image is a warning, unless a loop would end before an image', () => {
  const first = 'P2 1 1 9\n4\nPage 1 of P2 done\n';
  expect([...decodeAll(bytes(first))].map(marks)).toEqual([['TRAILING_DATA@11']]);
  const both = bytes(first, 'P2 1 1 9\n5\n');
  expect(marks(decode(both))).toEqual(['TRAILING_DATA@11']);
  expect(faultOf(() => [...decodeAll(both)]).message).toContain('More images follow');
});

test.each(['P5 1 1 255\nAbye', 'P2 1 1 255\n65 bye', 'P5 1 1 255\nA '])(
  'a reader gives the image of %j, and fails when it is asked for the next',
  async (input) => {
    const reader = new PnmReader(bytes(input));
    expect([...reader.readImage().data]).toEqual([65]);
    expect(faultOf(() => reader.readHeader()).code).toBe('TRAILING_DATA');
    await expect(collect(new AsyncPnmReader(trickled(bytes(input))))).rejects.toMatchObject({ code: 'TRAILING_DATA' });
  },
);

test.each(['P6\r\n1 1\r\n255\r\n\xff\0\0', 'P7\r\nWIDTH 1\r\nHEIGHT 1\r\nDEPTH 1\r\nMAXVAL 9\r\nENDHDR\r\n\x01'])(
  'a reader gives the header of %j, but no row',
  (input) => {
    const reader = new PnmReader(bytes(input));
    expect(reader.readHeader().width).toBe(1);
    expect(faultOf(() => reader.readRows(1))).toMatchObject({
      code: 'CRLF',
      message: expect.stringContaining('decodeFrom'),
    });
  },
);

test('pngStream fails before its last chunk, however large the image', async () => {
  const pieces = [];
  const read = async () => {
    for await (const piece of pngStream(bytes('P5 1000 3000 255\n', new Uint8Array(3_000_001)))) pieces.push(piece);
  };
  await expect(read()).rejects.toMatchObject({ code: 'TRAILING_DATA' });
  expect(text(bytes(...pieces))).not.toContain('IEND');
});

test('an endless stream of junk is not counted to its end', async () => {
  let head = bytes('P5 1 1 255\n');
  const endless = {
    read(into) {
      into.fill(65).set(head);
      head = [];
      return into.length;
    },
  };
  await expect(decodeFrom(endless)).rejects.toThrow('Over 16777216 bytes are left');
});
