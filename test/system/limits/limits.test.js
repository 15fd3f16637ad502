// Each program runs in a process of its own, under the kernel's caps on writable memory and processor time.

import { execSync, spawnSync } from 'node:child_process';
import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { runProgram } from '../../support/programs.js';
import { ROOT, scratch } from '../../support/scratch.js';

const PRELUDE = `import { AsyncPnmReader, decode, decodeFrom, PnmReader } from 'pnm-wasm';
  const MIB = 2 ** 20;
  const peak = () => process.resourceUsage().maxRSS / 1024;
  const report = (value) => console.log(JSON.stringify(value));
  /** A ByteSource of a head and then a filler, over and over. */
  function repeating(head, filler, length = Infinity) {
    const block = filler ? Buffer.alloc(MIB + filler.length, filler, 'latin1') : Buffer.alloc(0);
    let at = 0;
    return { read(into) {
      const rest = at < head.length ? Buffer.from(head).subarray(at) : block.subarray((at - head.length) % filler.length);
      const part = rest.subarray(0, Math.min(into.length, length - at));
      into.set(part);
      at += part.length;
      return part.length;
    } };
  }
  const idle = peak();`;

function runCapped(program, seconds, flags) {
  const prefix = ['sh', '-c', `ulimit -d ${400 * 1024} && ulimit -t ${seconds} && exec "$@"`, 'sh'];
  return runProgram(PRELUDE + program, { prefix, flags });
}

test('the cap on memory is real', () => {
  expect(runCapped('try { new Uint8Array(2 ** 30) } catch (error) { report(error.name) }', 5)).toBe('RangeError');
});

const pam = (width, height, depth) => `P7\nWIDTH ${width}\nHEIGHT ${height}\nDEPTH ${depth}\nMAXVAL 255\nENDHDR\n`;

test.each([
  ['a 30-byte file that claims a gigabyte', 'P5\n32768 32768\n255\n0123456789A', '', 'TRUNCATED'],
  ['a plain one', 'P2\n32768 32768\n255\n1 2 3 4 5 6', '', 'TRUNCATED'],
  ['one whose header ends in CR LF', 'P5\r\n32768 32768\r\n255\r\n01234567', '', 'CRLF'],
  ['a very wide row', 'P4 1000000000 1\nA', '', 'TRUNCATED'],
  ['a huge depth', `${pam(1, 1, 1e9)}A`, '', 'TRUNCATED'],
  ['a size past 32 bits', 'P5 65536 65536 255\n', 'A', 'LIMIT_EXCEEDED'],
  ['a size past 53 bits', pam(2 ** 31 - 1, 2 ** 31 - 1, 2 ** 31 - 1), 'A', 'LIMIT_EXCEEDED'],
  ['a width past 32 bits', 'P5 4294967297 1 255\n', 'A', 'BAD_HEADER'],
  ['a width past 53 bits', 'P5 9007199254740993 1 255\n', 'A', 'BAD_HEADER'],
  ['an endless comment', 'P5 #', 'x', 'LIMIT_EXCEEDED'],
  ['endless comments', 'P5 ', '#é\n', 'LIMIT_EXCEEDED'],
  ['an endless number', 'P5 ', '9', 'BAD_HEADER'],
  ['endless leading zeros', 'P5 ', '0', 'LIMIT_EXCEEDED'],
  ['endless blank lines', '', '\n', 'LIMIT_EXCEEDED'],
  ['an endless PAM header', 'P7\n', 'TUPLTYPE A\n', 'LIMIT_EXCEEDED'],
])('%s is refused', (_, head, filler, code) => {
  const program = `const [head, filler] = ${JSON.stringify([head, filler])};
    const calls = [
      () => decode(Buffer.from(head + filler.repeat(2 * MIB / (filler.length || 1)))),
      () => new PnmReader(repeating(head, filler)).readImage(),
      () => decodeFrom(repeating(head, filler)),
    ];
    const codes = [];
    for (const call of calls) await Promise.resolve().then(call).catch((error) => codes.push(error.code));
    report(codes);`;
  expect(runCapped(program, 10)).toEqual([code, code, code]);
});

test.each([' ', '#', '# note\n', '0'])('half a gigabyte of %j in a streamed raster takes constant memory', (filler) => {
  const program = `const open = () => repeating('P2 2 1 9\\n', ${JSON.stringify(filler)}, 256 * MIB);
    const codes = [];
    try { new PnmReader(repeating('P2 9999 9 9\\n', ${JSON.stringify(filler)}, 256 * MIB)).readImage() } catch ({ code }) { codes.push(code) }
    await decodeFrom(open()).catch(({ code }) => codes.push(code));
    report([codes, peak() - idle]);`;
  const [codes, grown] = runCapped(program, 60);
  expect(codes).toEqual(['TRUNCATED', 'TRUNCATED']);
  expect(grown).toBeLessThan(32);
});

test.each(['PnmReader', 'AsyncPnmReader'])('%s reads 5 GB by rows in under 32 MiB, and counts past 4 GiB', (Reader) => {
  const head = 'P5 50000 100001 100\n';
  const program = `const source = repeating(${JSON.stringify(head)}, 'A', ${head.length + 5e9 + 7});
    const reader = new ${Reader}(source, { type: 'uint8' });
    const into = new Uint8Array(50000 * 20);
    await reader.readHeader();
    let sum = 0;
    for (let row = 0; row < 100000; row += 20) sum += (await reader.readRows(20, into)).at(-1);
    const position = reader.position;
    try { await reader.readRows(1, into) } catch ({ offset }) { report([sum, position, offset, peak() - idle]) }`;
  const [sum, position, offset, grown] = runCapped(program, 90);
  expect([sum, position, offset]).toEqual([166 * 5000, head.length + 5e9, head.length + 5e9 + 7]);
  expect(grown).toBeLessThan(32);
});

test('100,000 decodes leave memory flat', () => {
  const program = `const files = ['P3 1 1 9 1 2 3 ', 'P5 #c\\n2 1 255\\nAB', 'P5 2 1 9\\nAB', 'P6'].map((file) => Buffer.from(file));
    const usedAfter = (count) => {
      for (let index = 0; index < count; index++) {
        try { decode(files[index % 4], { type: 'uint16', color: 'rgba' }) } catch (error) { if (!error.code) throw error }
      }
      gc();
      const { heapUsed, external } = process.memoryUsage();
      return (heapUsed + external) / MIB;
    };
    const before = usedAfter(10000);
    report(usedAfter(100000) - before);`;
  expect(runCapped(program, 60, ['--expose-gc'])).toBeLessThan(1);
});

test('a million paths leave memory flat', () => {
  const program = `import { decodeFiles } from 'pnm-wasm/node';
    import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
    import { tmpdir } from 'node:os';
    const folder = mkdtempSync(tmpdir() + '/pnm-wasm-test-');
    writeFileSync(folder + '/a', 'P1 1 1 0');
    function* paths() { for (let index = 0; index < 1e6; index++) yield folder + '/a' }
    const used = [];
    let count = 0;
    for await (const { image } of decodeFiles(paths())) {
      count += image.data[0];
      if (count % 1e5 === 0) used.push((gc(), process.memoryUsage().heapUsed / MIB));
    }
    rmSync(folder, { recursive: true });
    report([count, used.at(-1) - used[0]]);`;
  const [count, grown] = runCapped(program, 90, ['--expose-gc']);
  expect(count).toBe(1e6);
  expect(grown).toBeLessThan(1);
});

test('a header that ends in CR LF cannot make a stream or a file pass maxBytes', () => {
  const head = 'P7\r\nWIDTH 1\r\nHEIGHT 1\r\nDEPTH 2000000000\r\nMAXVAL 255\r\nTUPLTYPE RGB\r\nENDHDR\r\n';
  const path = scratch().write('deep', head.replace('2000000000', '300000000'));
  truncateSync(path, 300000000 + head.length + 4);
  const program = `import { decodeFile } from 'pnm-wasm/node';
    const options = { color: 'rgba', maxBytes: 4096 };
    const { code } = await decodeFrom(repeating(${JSON.stringify(head)}, 'A', 300 * MIB), options).catch((error) => error);
    const { warnings } = await decodeFile(${JSON.stringify(path)}, { ...options, mode: 'recover' });
    report([code, warnings[0].code, peak() - idle < 32]);`;
  expect(runCapped(program, 60)).toEqual(['LIMIT_EXCEEDED', 'CRLF', true]);
});

test('a 4.8 GB stream becomes a thumbnail in under 32 MiB', () => {
  const head = 'P6 40000 40000 255\n';
  const program = `import { transformFrom } from 'pnm-wasm';
    const source = repeating(${JSON.stringify(head)}, 'ABC', ${head.length + 4.8e9});
    const { data } = await transformFrom(source, { resize: { width: 256 } });
    report([[...data.subarray(-3)], peak() - idle]);`;
  const [pixel, grown] = runCapped(program, 90);
  expect(pixel).toEqual([65, 66, 67]);
  expect(grown).toBeLessThan(32);
});

test.each([
  ['a claim of a terabyte', 'P5 1000000 1000000 255\n', 'A'],
  ['decimals', 'P3 1280 960 255\n', '104.0 '],
  ['a message on every line', 'P2 9 9 255\n', 'row 1 of 9\n'],
  ['nothing but words', 'P2 9 9 255\n', 'a '],
  ['one endless word', 'P2 9 9 255\n', '1'],
  ['endless false starts', 'log ', 'P6 9 9 255 x\n'],
  ['endless damaged images', '', `P2 1 1 9 0.5 ${' '.repeat(99)}`],
  ['images that each claim the rest', '', `P5 3000 3000 255\n1 2 3${' '.repeat(999)}\n`],
  ['endless comments', 'P5 ', '#P5 #'],
])('repair of 22 MB of %s ends, within the caps', (_, head, filler) => {
  const program = `import { repair } from 'pnm-wasm';
    const [head, filler] = ${JSON.stringify([head, filler])};
    report(repair(Buffer.concat([Buffer.from(head), Buffer.alloc(22118400, filler)]), { maxBytes: 64 * MIB }).findings.length);`;
  expect(runCapped(program, 15)).toBeGreaterThan(0);
});

test.each([
  ['a huge image', 'P5 99999 99999 255\n', '\0'],
  ['data after a tiny image', 'P5 1 1 255\n', '\0', 'TRAILING_DATA'],
  ['blanks after a tiny image', 'P5 1 1 255\n', ' '],
  ['blanks in a plain raster', 'P2 9 9 255\n', ' '],
  ['a header', 'P5 #', 'x'],
])('a gzip bomb of 20 GB is refused: %s', (_, head, filler, code = 'LIMIT_EXCEEDED') => {
  const member = gzipSync(Buffer.alloc(1e7, filler));
  const path = scratch().write('bomb.gz', Buffer.concat([gzipSync(head), ...Array(2000).fill(member)]));
  const program = `import { decodeFile } from 'pnm-wasm/node';
    report((await decodeFile(${JSON.stringify(path)}).catch((error) => error)).code);`;
  expect(runCapped(program, 3)).toBe(code);
});

test('5,000 small PNGs at once take little memory', () => {
  const program = `import { encodePng } from 'pnm-wasm/png';
    const image = { width: 8, height: 8, data: new Uint8Array(256) };
    await Promise.all(Array.from({ length: 5000 }, () => encodePng(image)));
    report(peak() - idle);`;
  expect(runProgram(PRELUDE + program)).toBeLessThan(200);
});

describe('the command, on 576 MB', () => {
  const COMMAND = `node '${join(ROOT, 'dist/cli/bin.js')}'`;
  /** Prints the peak of the process, threads and all, in KiB. */
  const MEASURED = COMMAND.replace(
    'node',
    `node --import 'data:text/javascript,import {isMainThread} from "worker_threads"; if (isMainThread) process.on("exit", () => console.error(process.resourceUsage().maxRSS))'`,
  );

  test.each([
    ['P6 16000 12000 255\n', 'convert in out.png'],
    ['P6 16000 12000 255\n', 'convert in out.pam --maxval 1000 --color gray'],
    ['P5 10 57600000 255\n', 'convert in out.png'],
    ['PF 8000 6000 -1\n', 'convert in -o - --to png --range auto | wc -c'],
    ['PF 8000 6000 -1\n', 'convert - out.ppm < in'],
    ['P6 16000 12000 255\n', 'show in'],
  ])('%j: %s takes at most 150 MiB', (head, line) => {
    const folder = scratch({ in: head });
    truncateSync(folder.at('in'), head.length + 576e6);
    const { status, stderr } = spawnSync('bash', ['-o', 'pipefail', '-c', `${MEASURED} ${line}`], {
      cwd: folder.at(),
      encoding: 'utf8',
    });
    expect(status, stderr).toBe(0);
    expect(+stderr / 1024).toBeLessThan(150);
  });

  test.each([
    ['gzip -1', 'convert in out.pgm --range auto --resize 100'],
    ['pamtopng', 'convert in out.pgm'],
    ['pamtopng', 'convert in out.pgm --range robust --resize 100'],
  ])('after %s: %s takes at most 150 MiB', (packer, line) => {
    const make = `(printf 'P5 24000 12000 65535\\n'; head -c 576000000 /dev/zero) | ${packer} > in`;
    const { status, stderr } = spawnSync('bash', ['-o', 'pipefail', '-c', `${make} && ${MEASURED} ${line}`], {
      cwd: scratch().at(),
      encoding: 'utf8',
    });
    expect(status, stderr).toBe(0);
    expect(+stderr / 1024).toBeLessThan(150);
  });

  test('finding the cause in a file that only claims as much takes no raster', () => {
    const folder = scratch({ in: 'P3 12000 12000 255 1 2 3 4' });
    const { stdout, stderr } = spawnSync('bash', ['-c', `${MEASURED} check in`], {
      cwd: folder.at(),
      encoding: 'utf8',
    });
    expect(stdout).toContain('TRUNCATED');
    expect(+stderr / 1024).toBeLessThan(150);
  });

  test('an output may pass 2 GiB', () => {
    const head = 'P4 23200 23200\n';
    const folder = scratch({ in: head });
    truncateSync(folder.at('in'), head.length + 2900 * 23200);
    const printed = execSync(`${COMMAND} convert in -o - --to pfm | wc -c`, { cwd: folder.at(), encoding: 'utf8' });
    expect(+printed).toBe('Pf\n23200 23200\n-1.0\n'.length + 23200 ** 2 * 4);
  });
});

test('huge claims under the transform options end in clear errors', () => {
  const outcomes = runCapped("report(await (await import('./test/fuzz/claims.js')).tryClaims(20000))", 100);
  expect(Object.keys(outcomes)).toEqual(expect.arrayContaining(['LIMIT_EXCEEDED', 'TRUNCATED', 'RangeError']));
});

test('a claim of 2147483647 channels is refused on the way to a tensor', () => {
  const program = `const { transform } = await import('pnm-wasm');
    const options = { resize: { width: 224, height: 224 }, type: 'float32', planar: true };
    try { transform(Buffer.from(${JSON.stringify(pam(1, 1, 2 ** 31 - 1))}), options) } catch ({ code }) { report(code) }`;
  expect(runCapped(program, 5)).toBe('LIMIT_EXCEEDED');
});

test('holding a stream for its CR LF takes little more than maxBytes', () => {
  const program = `const source = repeating('P5\\r\\n10000 10000\\r\\n255\\r\\n', 'A');
    const into = new Uint8Array(1e8);
    const { code } = await decodeFrom(source, { into, maxBytes: 129 * MIB }).catch((error) => error);
    report([code, peak() - idle])`;
  const [code, mebibytes] = runCapped(program, 20);
  expect(code).toBe('LIMIT_EXCEEDED');
  expect(mebibytes).toBeLessThan(129 * 1.25);
});
