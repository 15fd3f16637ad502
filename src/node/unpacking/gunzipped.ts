import { positionOf } from '../../cursor.js';
import { fault, overLimit } from '../../faults.js';
import { isPlain, rasterBytes } from '../../header/magic.js';
import type { Settings } from '../../options.js';
import type { Raster } from '../../raster/raster.js';
import { discard, type InputBuffer, type Routine } from '../../streams/input-buffer.js';
import { type GzipLimits, gunzip, isGzip } from './gzip.js';
import { Unpacked } from './unpacked.js';

/** What a file may inflate to beyond what its headers account for. */
export const SPARE_BYTES = 0x1000000;
/** The most text that a plain sample is given, with its blanks and comments. */
const TEXT_BYTES_A_SAMPLE = 32;

/** The contents of a gzip file, which may inflate only to what their headers account for. */
export class Gunzipped extends Unpacked {
  readonly #limits: GzipLimits;

  constructor(packed: InputBuffer, { mode, maxBytes, maxHeaderBytes }: Settings) {
    const limits = { mostBytes: maxHeaderBytes + SPARE_BYTES, checkedBytes: 0, maxBytes };
    super(packed, mode, (report) => gunzip(packed, report, limits));
    this.#limits = limits;
  }

  /** Lets it inflate to so many more bytes, for a caller that has a limit of its own. */
  allow(bytes: number): void {
    this.#limits.mostBytes += bytes;
  }

  /**
   * For a caller that stops before the end: reads on until the first `length` bytes have been held against their CRC,
   * and warns if that is too far. This is a routine on `input`.
   */
  *verify(length: number): Routine<void> {
    const { input } = this;
    const limits = this.#limits;
    // A pipe may be a live feed, whose end would never come.
    const mostBytes = input.canSeek ? limits.maxBytes : 0;
    const end = positionOf(input) + mostBytes;
    this.allow(mostBytes);
    while (limits.checkedBytes < length && !input.ended && positionOf(input) < end) {
      yield* discard(input, positionOf(input) + 1);
    }
    if (limits.checkedBytes >= length) return;
    const problem = 'The gzip data was not checked against its CRC, so damage would go unseen';
    const what = input.canSeek
      ? overLimit(`${problem}. The way to it is too long`, mostBytes)
      : fault(`${problem}. A pipe is not read to its end`, 'read from a file');
    this.report.warn('NONSTANDARD', what, length);
  }

  protected override onRaster(raster: Raster): void {
    super.onRaster(raster);
    const { header } = raster;
    // Text mode may double a raw raster.
    this.allow(header.headerLength + rasterBytes(header) * (isPlain(header) ? TEXT_BYTES_A_SAMPLE : 2));
  }
}

/** Undefined unless the input is gzip. It consumes nothing. */
export function* openGzip(packed: InputBuffer, settings: Settings): Routine<Gunzipped | undefined> {
  // One byte first, so that a pipe which has sent only that is not waited for in vain.
  if ((yield* packed.fill(1)) && packed.bytes[packed.at] === 0x1f) yield* packed.peek(2);
  return isGzip(packed.bytes, packed.at) ? new Gunzipped(packed, settings) : undefined;
}

/** Runs `read` on a file's contents, inflated if need be. As many bytes as `checkedBytes` says are held against their CRC. */
export function* readContents<Result, Given extends Settings>(
  packed: InputBuffer,
  settings: Given,
  read: (input: InputBuffer, settings: Given) => Routine<Result>,
  checkedBytes?: (result: Result) => number,
): Routine<Result> {
  const contents = yield* openGzip(packed, settings);
  if (!contents) return yield* read(packed, settings);
  try {
    const result = yield* contents.through(read(contents.input, settings));
    if (checkedBytes) yield* contents.through(contents.verify(checkedBytes(result)));
    return result;
  } finally {
    contents.close();
  }
}
