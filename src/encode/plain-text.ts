import { bytesOf, sizeOf } from '../arrays.js';
import { writingKernels } from '../generated/writing.js';
import type { Header, Samples } from '../types.js';
import { FIRST_STRIP, INPUT, PLAIN_LINE, PRINTER_LEFT_IN_ROW, PRINTER_LINE_LENGTH } from '../wasm/constants.js';
import { engineFor } from '../wasm/engine.js';

/** Their text, of at most six bytes each, fits a strip. */
const PIECE_SAMPLES = 0x5000;

/** Puts one piece of the samples after another at INPUT, and gives their counts. */
function* pieces(samples: Samples): Generator<number> {
  for (let at = 0; at < samples.length; at += PIECE_SAMPLES) {
    const piece = samples.subarray(at, at + PIECE_SAMPLES);
    engineFor().bytes.set(bytesOf(piece), INPUT);
    yield piece.length;
  }
}

/** The exact length of some rows as text. Finding it first costs less than a second, shorter array. */
export function textLength({ magic, width }: Header, samples: Samples): number {
  if (magic === 'P1') return samples.length + (samples.length / width) * Math.ceil(width / PLAIN_LINE);
  const { countDigits } = writingKernels(engineFor());
  // A space or a line feed follows each sample.
  let length = samples.length;
  for (const count of pieces(samples)) length += countDigits(INPUT, count, sizeOf(samples));
  return length;
}

export function printRows({ magic, width, channels, maxval }: Header, samples: Samples, output: Uint8Array): void {
  const engine = engineFor();
  const { printSamples } = writingKernels(engine);
  const rowSamples = width * channels;
  let at = 0;
  engine.words[PRINTER_LEFT_IN_ROW / 4] = rowSamples;
  engine.words[PRINTER_LINE_LENGTH / 4] = 0;
  for (const count of pieces(samples)) {
    const length = printSamples(INPUT, FIRST_STRIP, count, sizeOf(samples), rowSamples, maxval, magic === 'P1');
    output.set(engine.bytes.subarray(FIRST_STRIP, FIRST_STRIP + length), at);
    at += length;
  }
}
