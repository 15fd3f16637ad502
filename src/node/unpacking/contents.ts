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

/** A file's contents, inflated if need be. */
export interface Contents extends Pick<Unpacked, 'input' | 'through' | 'takeWarnings' | 'close'> {
  /** Lets it inflate to so many more bytes, for a caller that has a limit of its own. */
  allow(bytes: number): void;
}

class GzipContents extends Unpacked implements Contents {
  #mostBytes: number;

  constructor(packed: InputBuffer, { mode, maxHeaderBytes }: Settings) {
    super(packed, mode, (report) => gunzip(packed, report, () => this.#mostBytes));
    this.#mostBytes = maxHeaderBytes + SPARE_BYTES;
  }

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

export function* openContents(input: InputBuffer, settings: Settings): Steps<Contents> {
  // One byte first, so that a pipe which has sent only that is not waited for in vain.
  if ((yield* input.fill(1)) && input.bytes[input.at] === 0x1f) yield* input.peek(2);
  if (isGzip(input.bytes, input.at)) return new GzipContents(input, settings);
  return { input, through: (steps) => steps, takeWarnings: () => [], allow() {}, close() {} };
}

/** Runs steps on a file's contents. */
export function* withContents<Result>(
  packed: InputBuffer,
  settings: Settings,
  stepsFor: (input: InputBuffer) => Steps<Result>,
): Steps<Result> {
  const contents = yield* openContents(packed, settings);
  try {
    return yield* contents.through(stepsFor(contents.input));
  } finally {
    contents.close();
  }
}
