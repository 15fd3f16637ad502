import { bytesOf, kindOf, sizeOf } from '../arrays.js';
import { checkRange, interleave, scaleOf } from '../pixels/apply.js';
import { describeImage } from '../pixels/describe.js';
import { PAUSE, PIECE_BYTES, type Routine } from '../streams/input-buffer.js';
import { needsPause } from '../streams/turns.js';
import { refuseImage } from '../strips/floats.js';
import type { SampleSink } from '../strips/types.js';
import type { ImageLike } from '../types.js';
import { rawRowBytes } from './crop.js';
import type { ImageSource } from './types.js';

/** For an argument that is not bytes. `forStreams` says what to do with one of those. */
export function checkImage(input: unknown, forStreams: string): ImageLike {
  if ((input as Partial<ImageLike> | undefined)?.data !== undefined) return input as ImageLike;
  throw new TypeError(`input must be a file's bytes or an image; got ${kindOf(input)}. For streams ${forStreams}`);
}

/** Gives the bytes of some whole pixels. */
type BytesAt = (start: number, end: number) => Uint8Array;

function* feedInPieces(bytesAt: BytesAt, start: number, end: number, step: number, sink?: SampleSink): Routine<void> {
  for (let at = start; sink && at < end; at += step) {
    const piece = bytesAt(at, Math.min(at + step, end));
    if (needsPause(piece.length)) yield PAUSE;
    sink.feed(piece, 0, piece.length);
  }
}

/** A source of rows that lie in memory. `onExcess` is called for a sample above maxval. */
export function heldSource(facts: Omit<ImageSource, 'read'>, bytesAt: BytesAt, onExcess?: () => void): ImageSource {
  const pixelBytes = facts.shape.channels * facts.layout.size;
  const step = Math.ceil(PIECE_BYTES / pixelBytes) * pixelBytes;
  let done = 0;
  return {
    ...facts,
    rewind() {
      done = 0;
    },
    read(count, sink) {
      const start = done;
      done += count * rawRowBytes(facts);
      if (sink && onExcess) sink.onExcess = onExcess;
      return feedInPieces(bytesAt, start, done, step, sink);
    },
  };
}

export function memorySourceOf(given: ImageLike): ImageSource {
  const image = describeImage(given);
  const { data, planar: _, ...shape } = image;
  const pixelBytes = shape.channels * sizeOf(data);
  const floatOrigin = { scale: scaleOf(given), refuse: refuseImage };
  return heldSource(
    { shape, layout: { size: sizeOf(data) }, bottomUp: false, offset: 0, input: data, floatOrigin },
    (start, end) => bytesOf(interleave(image, start / pixelBytes, end / pixelBytes)),
    checkRange.bind(undefined, image, 'image.data'),
  );
}
