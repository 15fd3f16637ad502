import { positionOf } from '../../cursor.js';
import { overLimit } from '../../faults.js';
import { isPlain, rasterBytes } from '../../header/magic.js';
import type { Settings } from '../../options.js';
import type { Raster } from '../../raster/raster.js';
import { discard, type InputBuffer, type Routine } from '../../streams/input-buffer.js';
import { type GzipLimits, GzipReader } from './gzip.js';
import { startsAsGzip } from './signatures.js';
import { Unpacked } from './unpacked.js';

/** What a file may inflate to beyond what its headers account for. */
export const SPARE_BYTES = 0x1000000;
/** The most text that a plain sample is given, with its blanks and comments. */
const TEXT_BYTES_A_SAMPLE = 32;

/** The contents of a gzip file, which may inflate only to what their headers account for. */
export class Gunzipped extends Unpacked {
  readonly #limits: GzipLimits;
  readonly #maxBytes: number;

  constructor(packed: InputBuffer, { mode, maxBytes, maxHeaderBytes }: Settings) {
    const limits = { mostBytes: maxHeaderBytes + SPARE_BYTES, checkedBytes: 0 };
    super(packed, mode, (report) => new GzipReader(packed, report, limits).readAll());
    this.#limits = limits;
    this.#maxBytes = maxBytes;
  }

  /** Lets it inflate to so many more bytes, for a caller that has a limit of its own. */
  allow(bytes: number): void {
    this.#limits.mostBytes += bytes;
  }

  /**
   * For a caller that stops before the end: reads on until the first `length` bytes have been held against their CRC.
   * This is a routine on `input`.
   */
  *verify(length: number): Routine<void> {
    const { input } = this;
    const limits = this.#limits;
    const end = length + this.#maxBytes;
    this.allow(this.#maxBytes);
    while (limits.checkedBytes < length && !input.ended && positionOf(input) <= end) {
      yield* discard(input, positionOf(input) + 1);
    }
    if (limits.checkedBytes >= length || input.ended) return;
    const problem = 'The gzip data cannot be checked for damage: its CRC lies too many bytes after the image';
    this.report.fail('LIMIT_EXCEEDED', overLimit(problem, this.#maxBytes), length);
  }

  protected override onRaster(raster: Raster): void {
    super.onRaster(raster);
    const { header } = raster;
    // Text mode may double a raw raster.
    this.allow(header.headerLength + rasterBytes(header) * (isPlain(header) ? TEXT_BYTES_A_SAMPLE : 2));
  }
}

/** Runs `read` on a file's contents, inflated if need be. As many bytes as `checkedBytes` says are held against their CRC. */
export function* readContents<Result, Given extends Settings>(
  packed: InputBuffer,
  settings: Given,
  read: (input: InputBuffer, settings: Given) => Routine<Result>,
  checkedBytes?: (result: Result) => number,
): Routine<Result> {
  if (!(yield* startsAsGzip(packed))) return yield* read(packed, settings);
  const contents = new Gunzipped(packed, settings);
  const result = yield* contents.through(read(contents.input, settings));
  if (checkedBytes) yield* contents.through(contents.verify(checkedBytes(result)));
  return result;
}
