import { Gunzip, Inflate, type ZlibOptions } from 'minizlib';
import { bytesOf } from '../../arrays.js';

/** Data can inflate a thousandfold, so this bounds the memory and the time of one step. */
export const MOST_STEP_BYTES = 0x8000;
/** A step that gives about so much leaves it in the processor's cache. */
const WANTED_OUTPUT_BYTES = 0x20000;
/** zlib gives nothing of a step in which it meets damage. So where the rest is to be saved, steps are this small. */
export const CAREFUL_STEP_BYTES = 64;

/** The largest window serves all data, also that whose header understates its own. */
const OPTIONS = { windowBits: 15, chunkSize: 0xc000 } as ZlibOptions;

/**
 * Inflates a stream without awaiting, which `decodeFileSync` cannot do. It is left to the collector, because a stream
 * that is closed stays in memory until the event loop turns, which a blocking loop never lets it.
 */
export class Inflater {
  /** Set once the data has turned out to be damaged: zlib's words for what is wrong. */
  failure: string | undefined;
  /** What has been inflated. The caller takes all of it before the next step. */
  readonly output: Uint8Array[] = [];
  /** How many bytes the next step should have at most, judging by the last. */
  stepBytes = 0x2000;
  readonly #stream: Gunzip | Inflate;

  constructor(wrapping: 'gzip' | 'zlib') {
    this.#stream = new (wrapping === 'gzip' ? Gunzip : Inflate)(OPTIONS);
    this.#stream.on('data', (bytes) => this.output.push(bytesOf(bytes)));
    this.#stream.on('error', (error) => {
      this.failure = (error as Error).message.replace('zlib: ', '');
    });
  }

  /** Gives how many bytes it has taken. That is all of them, unless the compressed data has ended or is damaged. */
  inflate(input: Uint8Array): number {
    const engine = this.#stream.handle as { bytesWritten: number };
    engine.bytesWritten = 0;
    this.#stream.write(input as Buffer);
    const given = this.output.reduce((sum, piece) => sum + piece.length, 1);
    if (input.length > CAREFUL_STEP_BYTES) {
      this.stepBytes = Math.min(MOST_STEP_BYTES, Math.ceil((input.length * WANTED_OUTPUT_BYTES) / given));
    }
    return engine.bytesWritten;
  }

  /** For when there is no more input. Data that is whole leaves a zero that it is offered. */
  hasEnded(): boolean {
    return this.inflate(new Uint8Array(1)) === 0 && this.failure === undefined;
  }
}
