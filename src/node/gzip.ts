import { Gunzip } from 'minizlib';
import { remaining } from '../cursor.js';
import { PnmError } from '../errors.js';
import { isPlain, rasterBytes } from '../header/magic.js';
import type { Settings } from '../options.js';
import type { Raster } from '../raster/raster.js';
import { InputBuffer, type Steps } from '../streams/input-buffer.js';

/** Deflate shrinks by 1032 times at most, so this bounds what one step can inflate to. */
const SLICE_BYTES = 0x2000;
/** What a file may inflate to beyond what its headers account for. */
const SPARE_BYTES = 0x1000000;
/** The most text that a plain sample is given, with its blanks and comments. */
const TEXT_BYTES_A_SAMPLE = 32;

export function isGzip(bytes: ArrayLike<number>, at: number = 0): boolean {
  return bytes[at] === 0x1f && bytes[at + 1] === 0x8b;
}

/** A file's contents, inflated if need be. Steps on its `input` must run `through` it. */
export interface Contents {
  input: InputBuffer;
  through<Result>(steps: Steps<Result>): Steps<Result>;
  close(): void;
}

function inflating(packed: InputBuffer, { maxHeaderBytes }: Settings): Contents {
  const input = new InputBuffer(false);
  const gunzip = new Gunzip({});
  const chunks: Uint8Array[] = [];
  let inflated = 0;
  let allowed = maxHeaderBytes + SPARE_BYTES;
  let hasEnded = false;
  let raster: Raster | undefined;
  let failure: Error | undefined;
  gunzip.on('data', (chunk) => chunks.push(new Uint8Array(chunk)));
  gunzip.on('error', (error) => (failure ??= error as Error));
  const onRaster = (next: Raster): void => {
    const { header } = next;
    raster = next;
    // Text mode may double a raw raster.
    allowed += header.headerLength + rasterBytes(header) * (isPlain(header) ? TEXT_BYTES_A_SAMPLE : 2);
  };
  input.onRaster = onRaster;

  function* pull(): Steps<Uint8Array | null> {
    while (!chunks.length && !hasEnded && !failure) {
      hasEnded = !(yield* packed.fill(Infinity));
      const length = Math.min(remaining(packed), SLICE_BYTES);
      packed.at += length;
      if (hasEnded) gunzip.end();
      else gunzip.write(Buffer.from(packed.bytes.subarray(packed.at - length, packed.at)));
    }
    if (inflated > allowed) {
      const message = `The gzip data inflates to over ${allowed} bytes, far more than its images need; gunzip it yourself if you trust it`;
      throw new PnmError('LIMIT_EXCEEDED', message, inflated);
    }
    if (failure && !chunks.length) {
      const message = `The gzip data is damaged or cut short (${failure.message})`;
      if (!raster) throw new PnmError('TRUNCATED', message, inflated);
      raster.report.damage('TRUNCATED', message, inflated);
    }
    inflated += chunks[0]?.length ?? 0;
    return chunks.shift() ?? null;
  }

  return {
    input,
    *through(steps) {
      let step = steps.next();
      while (!step.done) step = steps.next(yield* pull());
      return step.value;
    },
    close: () => gunzip.close(),
  };
}

export function* openContents(input: InputBuffer, settings: Settings): Steps<Contents> {
  // One byte first, so that a pipe which has sent only that is not waited for in vain.
  if ((yield* input.fill(1)) && input.bytes[input.at] === 0x1f) yield* input.peek(2);
  return isGzip(input.bytes, input.at) ? inflating(input, settings) : { input, through: (steps) => steps, close() {} };
}

/** Runs steps on a file's contents. */
export function* withContents<Result>(
  packed: InputBuffer,
  settings: Settings,
  stepsFor: (input: InputBuffer) => Steps<Result>,
): Steps<Result> {
  const { input, through, close } = yield* openContents(packed, settings);
  try {
    return yield* through(stepsFor(input));
  } finally {
    close();
  }
}
