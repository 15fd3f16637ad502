import { isPlain, rasterBytes } from '../../header/magic.js';
import type { Settings } from '../../options.js';
import type { Raster } from '../../raster/raster.js';
import type { InputBuffer, Steps } from '../../streams/input-buffer.js';
import { gunzip, isGzip } from './gzip.js';
import { Unpacked } from './unpacked.js';

/** What a file may inflate to beyond what its headers account for. */
export const SPARE_BYTES = 0x1000000;
/** The most text that a plain sample is given, with its blanks and comments. */
const TEXT_BYTES_A_SAMPLE = 32;

/** The contents of a gzip file, which may inflate only to what their headers account for. */
export class Gunzipped extends Unpacked {
  #mostBytes: number;

  constructor(packed: InputBuffer, { mode, maxHeaderBytes }: Settings) {
    super(packed, mode, (report) => gunzip(packed, report, () => this.#mostBytes));
    this.#mostBytes = maxHeaderBytes + SPARE_BYTES;
  }

  /** Lets it inflate to so many more bytes, for a caller that has a limit of its own. */
  allow(bytes: number): void {
    this.#mostBytes += bytes;
  }

  protected override onRaster(raster: Raster): void {
    super.onRaster(raster);
    const { header } = raster;
    // Text mode may double a raw raster.
    this.allow(header.headerLength + rasterBytes(header) * (isPlain(header) ? TEXT_BYTES_A_SAMPLE : 2));
  }
}

/** It consumes nothing. */
export function* startsAsGzip(input: InputBuffer): Steps<boolean> {
  // One byte first, so that a pipe which has sent only that is not waited for in vain.
  if ((yield* input.fill(1)) && input.bytes[input.at] === 0x1f) yield* input.peek(2);
  return isGzip(input.bytes, input.at);
}
