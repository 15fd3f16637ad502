// Node has no public way to inflate a stream without awaiting, and `decodeFileSync` cannot await. So this file drives the
// handle inside a zlib stream, as Node's own `inflateSync` does. Where that handle differs, data is inflated whole.
import { constants, createInflate, createInflateRaw, inflateRawSync, inflateSync } from 'node:zlib';
import type { Report } from '../../errors.js';
import { overLimit } from '../../faults.js';
import { BrokenInput } from './broken.js';

interface Handle {
  writeSync(
    flush: number,
    input: Uint8Array,
    inputOffset: number,
    inputLength: number,
    output: Uint8Array,
    outputOffset: number,
    outputLength: number,
  ): void;
  onerror(message: string): void;
  close(): void;
}

interface ZlibStream {
  _handle: Handle;
  /** After a write: how much of the output is still free, and how much of the input is left. */
  _writeState: Uint32Array;
}

/** 'zlib' data has a header and a checksum around the 'raw' data. */
type Wrapping = 'raw' | 'zlib';

export interface Progress {
  read: number;
  written: number;
}

/** The largest window serves all data, also that whose header understates its own. */
const WINDOW_BITS = 15;
/** A write that meets damage does not say how far it came. So where that counts, it is given only so much room. */
const CAREFUL_BYTES = 256;

/** Inflates into the caller's arrays, and takes no byte past the end of the compressed data. */
export class Inflater {
  /** Set once the compressed data has ended. */
  hasEnded = false;
  /** False after a call that has filled its output: zlib may then have more to give, without any more input. */
  needsInput = true;
  /** Set once it has turned out to be damaged: zlib's words for what is wrong. */
  failure: string | undefined;
  readonly #stream: ZlibStream;
  readonly #mostAtOnce: number;

  /** With `salvages`, it is slower, and gives nearly all that comes before any damage. */
  constructor(wrapping: Wrapping, salvages: boolean) {
    const create = wrapping === 'raw' ? createInflateRaw : createInflate;
    this.#stream = create({ chunkSize: constants.Z_MIN_CHUNK, windowBits: WINDOW_BITS }) as unknown as ZlibStream;
    this.#stream._handle.onerror = (message) => {
      this.failure = message;
    };
    this.#mostAtOnce = salvages ? CAREFUL_BYTES : Infinity;
  }

  /** Goes on until the input is used up, the output is full, or it meets damage. */
  inflate(input: Uint8Array, output: Uint8Array): Progress {
    let read = 0;
    let written = 0;
    do {
      const room = Math.min(output.length - written, this.#mostAtOnce);
      this.#stream._handle.writeSync(constants.Z_NO_FLUSH, input, read, input.length - read, output, written, room);
      if (this.failure !== undefined) break;
      const [roomLeft, inputLeft] = this.#stream._writeState;
      read = input.length - inputLeft;
      written += room - roomLeft;
      this.needsInput = roomLeft > 0;
      // Nothing else makes zlib stop while it has both input and room.
      if (roomLeft > 0 && inputLeft > 0) this.hasEnded = true;
    } while (!this.needsInput && written < output.length);
    return { read, written };
  }

  close(): void {
    // Closing the stream would hold its memory until the event loop turns, which a blocking loop never lets it.
    this.#stream._handle.close();
  }
}

/** The deflated form of one byte, 'A', and then a byte that is not part of it. */
const TRIAL = [0x73, 0x04, 0x00, 0xff];
let passedTrial: boolean | undefined;

function passesTrial(): boolean {
  try {
    const inflater = new Inflater('raw', false);
    const output = new Uint8Array(8);
    const { read, written } = inflater.inflate(Uint8Array.from(TRIAL), output);
    inflater.close();
    return read === TRIAL.length - 1 && written === 1 && output[0] === 0x41 && inflater.hasEnded;
  } catch {
    return false;
  }
}

/** True if an `Inflater` works in this runtime. */
export function inflatesInPieces(): boolean {
  passedTrial ??= passesTrial();
  return passedTrial;
}

export function failToHold(report: Report, maxBytes: number): never {
  const problem = 'This runtime can only inflate data whole, and that needs too many bytes';
  return report.fail('LIMIT_EXCEEDED', overLimit(problem, maxBytes, 'use Node'), 0);
}

/** For other runtimes. Data that is cut short gives all that it has. */
export function inflateWhole(packed: Uint8Array, wrapping: Wrapping, report: Report, maxBytes: number): Uint8Array {
  const inflate = wrapping === 'raw' ? inflateRawSync : inflateSync;
  const maxOutputLength = Math.min(Math.max(maxBytes, 1), 2 ** 31 - 1);
  try {
    return inflate(packed, { windowBits: WINDOW_BITS, finishFlush: constants.Z_SYNC_FLUSH, maxOutputLength });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ERR_BUFFER_TOO_LARGE') failToHold(report, maxBytes);
    throw new BrokenInput(`is damaged (${message})`);
  }
}
