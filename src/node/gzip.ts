import { Gunzip } from 'minizlib';
import { remaining } from '../cursor.js';
import { PnmError } from '../errors.js';
import { isPlain, rasterBytes } from '../header/format.js';
import type { Settings } from '../options.js';
import type { Frame } from '../raster/raster.js';
import { Inbox, NOTHING, type Steps } from '../streams/inbox.js';

/** Deflate shrinks by 1032 times at most, so this bounds what one step can inflate to. */
const SLICE_BYTES = 0x2000;
/** What a file may inflate to beyond what its headers account for. */
const SPARE_BYTES = 0x1000000;
/** The most text that a plain sample is given, with its blanks and comments. */
const TEXT_BYTES_A_SAMPLE = 32;

export function isGzip(bytes: ArrayLike<number>, at: number = 0): boolean {
  return bytes[at] === 0x1f && bytes[at + 1] === 0x8b;
}

/** A file's contents, inflated if need be. Steps on its `inbox` must run `through` it. */
export interface Contents {
  inbox: Inbox;
  through<Result>(steps: Steps<Result>): Steps<Result>;
  close(): void;
}

function inflating(packed: Inbox, { maxHeaderBytes }: Settings): Contents {
  const inbox = new Inbox(false);
  const gunzip = new Gunzip({});
  const chunks: Uint8Array[] = [];
  let [inflated, allowed, hasEnded] = [0, maxHeaderBytes + SPARE_BYTES, false];
  let frame: Frame | undefined;
  let failure: Error | undefined;
  gunzip.on('data', (chunk) => chunks.push(new Uint8Array(chunk)));
  gunzip.on('error', (error) => (failure ??= error as Error));
  const onFrame = (next: Frame): void => {
    const { header } = next;
    frame = next;
    // Text mode may double a raw raster.
    allowed += header.headerLength + rasterBytes(header) * (isPlain(header) ? TEXT_BYTES_A_SAMPLE : 2);
  };
  inbox.onFrame = onFrame;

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
      if (!frame) throw new PnmError('TRUNCATED', message, inflated);
      frame.report.damage('TRUNCATED', message, inflated);
    }
    inflated += chunks[0]?.length ?? 0;
    return chunks.shift() ?? null;
  }

  return {
    inbox,
    *through(steps) {
      let step = steps.next();
      while (!step.done) step = steps.next(step.value ? yield* pull() : ((yield 0) ?? NOTHING));
      return step.value;
    },
    close: () => gunzip.close(),
  };
}

export function* openContents(inbox: Inbox, settings: Settings): Steps<Contents> {
  // One byte first, so that a pipe which has sent only that is not waited for in vain.
  if ((yield* inbox.fill(1)) && inbox.bytes[inbox.at] === 0x1f) yield* inbox.peek(2);
  return isGzip(inbox.bytes, inbox.at) ? inflating(inbox, settings) : { inbox, through: (steps) => steps, close() {} };
}

/** Runs steps on a file's contents. */
export function* withContents<Result>(
  packed: Inbox,
  settings: Settings,
  stepsFor: (inbox: Inbox) => Steps<Result>,
): Steps<Result> {
  const { inbox, through, close } = yield* openContents(packed, settings);
  try {
    return yield* through(stepsFor(inbox));
  } finally {
    close();
  }
}
