import { arrayOfSize, bytesOf, fullScale, NO_BYTES, sizeOf } from '../arrays.js';
import { writingKernels } from '../generated/writing.js';
import { isPlain, rasterBytes, sampleSize } from '../header/magic.js';
import { applyStages, checkRange, interleave } from '../pixels/apply.js';
import { FLOATS, formatOfMaxval, startPlan } from '../strips/plan.js';
import { arraySink } from '../strips/sample-sinks.js';
import type { Header, Owned, Pixels, Samples } from '../types.js';
import { FIRST_STRIP, FLOAT, INPUT, STRIP, WORD } from '../wasm/constants.js';
import { engineFor } from '../wasm/engine.js';
import { printRows, textLength } from './plain-text.js';

/** Some rows of the file that has this header. */
export interface FileRows {
  header: Header;
  pixels: Pixels;
  /** The bytes that go before them. */
  prefix?: Uint8Array;
  /** They are the whole image, top row first, and are turned over where the header says so. */
  isWhole?: boolean;
}

/** The rows' samples, checked, interleaved, and in the size and channels that the file has. */
function fileSamples({ header, pixels: rows, isWhole }: FileRows): Samples {
  checkRange(rows, isWhole ? 'image.data' : 'rows');
  const size = sampleSize(header);
  if (sizeOf(rows.data) === size && rows.channels === header.channels) return interleave(rows);
  const color = rows.channels === header.channels ? 'stored' : 'rgb';
  const format = size === FLOAT ? FLOATS : formatOfMaxval(header.maxval);
  return applyStages({ ...rows, tupleType: '' }, format, { color, planar: false }).data;
}

function packRows(samples: Samples, width: number, output: Uint8Array): void {
  const kernels = writingKernels(engineFor());
  const memory = engineFor().bytes;
  for (let from = 0, to = 0; from < samples.length; ) {
    // Whole rows, or a piece of one that is wider than a strip.
    const columns = Math.min(width - (from % width), STRIP);
    const rows = columns < width ? 1 : Math.floor(Math.min(STRIP, samples.length - from) / width);
    const length = Math.ceil(columns / 8) * rows;
    memory.set(samples.subarray(from, from + columns * rows), INPUT);
    kernels.packBits(INPUT, FIRST_STRIP, columns, rows);
    output.set(memory.subarray(FIRST_STRIP, FIRST_STRIP + length), to);
    from += columns * rows;
    to += length;
  }
}

/** Swapping bytes and reversing rows are their own inverses, so the decoder's loop does both. */
function copyRows(header: Header, samples: Samples, rows: number, bottomUp: boolean, output: Uint8Array): void {
  const size = sizeOf(samples);
  const shape = { ...header, maxval: fullScale(size) };
  const plan = startPlan(shape, { size, bigEndian: size === WORD });
  arraySink(engineFor(), plan, rows, { data: output, bottomUp }).feed(bytesOf(samples), 0, samples.byteLength);
}

/** The rows as the file has them, in a new array unless one is lent. Nothing is returned unless all of it is right. */
export function encodeRows(rows: FileRows, lend?: (length: number) => Uint8Array): Owned<Uint8Array> {
  const { header, pixels, isWhole = false, prefix = NO_BYTES } = rows;
  const samples = fileSamples(rows);
  const plain = isPlain(header);
  const length = prefix.length + (plain ? textLength(header, samples) : rasterBytes(header, pixels.height));
  const output = (lend?.(length) as Owned<Uint8Array>) ?? new Uint8Array(length);
  output.set(prefix);
  const raster = output.subarray(prefix.length);
  if (plain) printRows(header, samples, raster);
  else if (header.magic === 'P4') packRows(samples, header.width, raster);
  else copyRows(header, samples, pixels.height, isWhole && header.rowOrder === 'bottom-first', raster);
  return output;
}

/** Printing so many samples takes about a millisecond. */
const PIECE_SAMPLES = 0x40000;

function* textPieces(header: Header, samples: Samples, prefix?: Uint8Array): Generator<Uint8Array> {
  const rowSamples = header.width * header.channels;
  const step = Math.ceil(PIECE_SAMPLES / rowSamples) * rowSamples;
  if (prefix) yield prefix;
  for (let at = 0; at < samples.length; at += step) {
    const piece = samples.subarray(at, at + step);
    const text = new Uint8Array(textLength(header, piece));
    printRows(header, piece, text);
    yield text;
  }
}

/** The same, but much text is printed only as its pieces are asked for. The caller's array is not needed by then. */
export function encodeRowsInPieces(rows: FileRows): Iterable<Uint8Array> {
  if (!isPlain(rows.header) || rows.pixels.data.length <= PIECE_SAMPLES) return [encodeRows(rows)];
  const samples = fileSamples(rows);
  const copy = new (arrayOfSize(sizeOf(samples)))(bytesOf(samples).slice().buffer);
  return textPieces(rows.header, copy, rows.prefix);
}
