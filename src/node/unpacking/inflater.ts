// Node has no public way to inflate a stream without awaiting, and `decodeFileSync` cannot await. So this file drives the
// handle inside a zlib stream, as Node's own `inflateSync` does. Bun and Deno have the same handle.
import { constants, createInflate, createInflateRaw } from 'node:zlib';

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
}

interface ZlibStream {
  _handle: Handle;
  /** After a write: how much of the output is still free, and how much of the input is left. */
  _writeState: Uint32Array;
  close(): void;
}

export interface Progress {
  read: number;
  written: number;
}

/** Inflates into the caller's arrays, and takes no byte past the end of the compressed data. */
export class Inflater {
  /** Set once the compressed data has ended. */
  hasEnded = false;
  /** False after a call that has filled its output: zlib may then have more to give, without any more input. */
  needsInput = true;
  /** Set once it has turned out to be damaged: zlib's words for what is wrong. */
  failure: string | undefined;
  readonly #stream: ZlibStream;

  /** 'zlib' data has a header and a checksum around the 'raw' data. */
  constructor(format: 'raw' | 'zlib') {
    const create = format === 'raw' ? createInflateRaw : createInflate;
    this.#stream = create({ chunkSize: constants.Z_MIN_CHUNK }) as unknown as ZlibStream;
    this.#stream._handle.onerror = (message) => {
      this.failure = message;
    };
  }

  /** Goes on until the input is used up or the output is full. A call that meets damage makes no progress. */
  inflate(input: Uint8Array, output: Uint8Array): Progress {
    this.#stream._handle.writeSync(constants.Z_NO_FLUSH, input, 0, input.length, output, 0, output.length);
    if (this.failure !== undefined) return { read: 0, written: 0 };
    const [outputLeft, inputLeft] = this.#stream._writeState;
    this.needsInput = outputLeft > 0;
    // Nothing else makes zlib stop while it has both input and room.
    if (outputLeft > 0 && inputLeft > 0) this.hasEnded = true;
    return { read: input.length - inputLeft, written: output.length - outputLeft };
  }

  close(): void {
    this.#stream.close();
  }
}
