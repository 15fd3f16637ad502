import { bytesOf, fullScale, type Size, sizeOf } from '../arrays.js';
import { LF } from '../cursor.js';
import { isFloat, isPlain, rasterBytes, sampleSize } from '../header/format.js';
import { checkRange, interleave, transform, UNCHANGED } from '../pixels/transform.js';
import { engineFor, FIRST_SCRATCH, INPUT, STRIP } from '../raster/engine.js';
import { createPlan } from '../raster/plan.js';
import { StripLoop } from '../raster/strips.js';
import { writingEngine } from '../raster/writing.js';
import type { Header, Owned, Pixels, Samples } from '../types.js';
import { PLAIN_LINE } from './header-text.js';

/** The rows' samples, checked, interleaved, and in the size and channels that the file has. */
function fileSamples(header: Header, rows: Pixels, name: string): Samples {
  checkRange(rows, name);
  const size = sampleSize(header);
  if (sizeOf(rows.data) === size && rows.channels === header.channels) return interleave(rows);
  const color = rows.channels === header.channels ? 'stored' : 'rgb';
  const target = size === 4 ? ({ type: 'float32' } as const) : { maxval: header.maxval };
  return transform({ ...rows, tupleType: '' }, { ...UNCHANGED, ...target, color }).data;
}

function packRows(samples: Samples, width: number, output: Uint8Array): void {
  const { kernels, bytes: memory } = writingEngine();
  for (let from = 0, to = 0; from < samples.length; ) {
    // Whole rows, or a piece of one that is wider than a strip.
    const columns = Math.min(width - (from % width), STRIP);
    const rows = columns < width ? 1 : Math.floor(Math.min(STRIP, samples.length - from) / width);
    const length = Math.ceil(columns / 8) * rows;
    memory.set(samples.subarray(from, from + columns * rows), INPUT);
    kernels.packBits(INPUT, FIRST_SCRATCH, columns, rows);
    output.set(memory.subarray(FIRST_SCRATCH, FIRST_SCRATCH + length), to);
    from += columns * rows;
    to += length;
  }
}

/** Swapping bytes and reversing rows are their own inverses, so the decoder's loop does both. */
function copyRows(header: Header, samples: Samples, rows: number, bottomUp: boolean, output: Uint8Array): void {
  const size = sizeOf(samples) as Size;
  const shape = { ...header, maxval: fullScale(size) };
  const plan = createPlan(shape, { size, bigEndian: size === 2 }, UNCHANGED);
  new StripLoop(engineFor(), plan, output, rows, bottomUp).feed(bytesOf(samples), 0, samples.byteLength);
}

/** Each row starts a line. Returns where the text ends. */
function printRows(header: Header, samples: Samples, output: Uint8Array, start: number): number {
  const rowSamples = header.width * header.channels;
  const isBits = header.magic === 'P1';
  let at = start;
  for (let row = 0; row < samples.length; row += rowSamples) {
    let lineStart = at;
    for (let index = row; index < row + rowSamples; index++) {
      let value = isBits ? 1 - samples[index] : samples[index];
      const digits = value < 10 ? 1 : value < 100 ? 2 : value < 1000 ? 3 : value < 10000 ? 4 : 5;
      const gap = +(!isBits && at > lineStart);
      if (at - lineStart + gap + digits > PLAIN_LINE) {
        output[at++] = LF;
        lineStart = at;
      } else if (gap) output[at++] = 32;
      for (let place = digits - 1; place >= 0; place--) {
        output[at + place] = 48 + (value % 10);
        value = (value / 10) | 0;
      }
      at += digits;
    }
    output[at++] = LF;
  }
  return at;
}

/**
 * `prefix` and then some rows as the file has them, in a new array. Nothing is returned unless all of it is right.
 * With `topFirst`, PFM rows are put in file order. `name` is what an error calls the samples.
 */
export function encodeRows(
  header: Header,
  rows: Pixels,
  name: string,
  topFirst: boolean,
  prefix: Uint8Array,
): Owned<Uint8Array> {
  const samples = fileSamples(header, rows, name);
  const plain = isPlain(header);
  const length = plain ? samples.length * (`${header.maxval}`.length + 1) : rasterBytes(header, rows.height);
  const output = new Uint8Array(prefix.length + length);
  output.set(prefix);
  if (plain) return output.slice(0, printRows(header, samples, output, prefix.length));
  const raster = output.subarray(prefix.length);
  if (header.magic === 'P4') packRows(samples, header.width, raster);
  else copyRows(header, samples, rows.height, topFirst && isFloat(header.magic), raster);
  return output;
}
