import { checkOptions } from '../options.js';
import { isPromise } from '../streams/duck-types.js';
import { Guard } from '../streams/guard.js';
import { readSignal, unlessAborted } from '../streams/signals.js';
import { adaptSink, type SinkAdapter, writeFunction } from '../streams/sinks/adapt-sink.js';
import { beginCall, isTurnDue, needsPause, takeTurn } from '../streams/turns.js';
import type { AbortOptions, AsyncSink, ByteSink, SignalLike } from '../streams/types.js';
import type { ImageLike, Samples } from '../types.js';
import type { EncodeOptions } from './choose-header.js';
import { type HeaderLike, Sequence } from './sequence.js';

interface FinishOptions {
  /**
   * Also closes the sink, and waits until that is done.
   * @default false
   */
  close?: boolean;
}

/**
 * Writes Netpbm images to a blocking sink, whole or row by row. A call that is refused writes nothing.
 *
 * @example
 * const pieces: Uint8Array[] = [];
 * new PnmWriter((piece) => pieces.push(piece)).writeImage(image);
 *
 * @throws {TypeError | RangeError} If the sink or an option is wrong.
 */
export class PnmWriter {
  readonly #write: (bytes: Uint8Array) => unknown;
  readonly #sequence: Sequence;
  readonly #guard = new Guard('writer');

  constructor(sink: ByteSink, options?: EncodeOptions) {
    this.#write = writeFunction(sink);
    this.#sequence = new Sequence(options);
  }

  /**
   * Starts an image, whose samples `writeRows` then takes. A header that a reader gave will do.
   *
   * @example
   * writer.writeHeader({ width: 640, height: 480, channels: 3, maxval: 255 });
   *
   * @throws {TypeError | RangeError} If the header is wrong, or the last image lacks rows.
   * @throws The sink's own error, if writing fails.
   */
  writeHeader(header: HeaderLike, options?: EncodeOptions): void {
    this.#send(() => this.#sequence.header(header, options));
  }

  /**
   * Adds whole rows to the image that `writeHeader` started, in the file's order: a PFM's bottom row is first.
   *
   * @example
   * writer.writeRows(new Uint8Array(640 * 3));
   *
   * @throws {TypeError | RangeError} If the rows are not whole, are too many, or have a sample above the maxval.
   * @throws The sink's own error, if writing fails.
   */
  writeRows(rows: Samples): void {
    this.#send(() => this.#sequence.rows(rows));
  }

  /**
   * Writes a whole image, after any that were written before.
   *
   * @example
   * writer.writeImage(image, { format: 'pam' });
   *
   * @throws {TypeError | RangeError} If the format cannot hold the image, or the last image lacks rows.
   * @throws The sink's own error, if writing fails.
   */
  writeImage(image: ImageLike, options?: EncodeOptions): void {
    this.#send(() => this.#sequence.image(image, options));
  }

  /**
   * Ends the writing, and checks that the last image is whole. The sink stays open.
   *
   * @example
   * writer.finish();
   *
   * @throws {RangeError} If the last image lacks rows.
   */
  finish(): void {
    this.#guard.check();
    this.#sequence.finish();
  }

  #send(encode: () => Iterable<Uint8Array>): void {
    this.#guard.check();
    const pieces = encode();
    try {
      for (const piece of pieces) {
        const result = this.#write(piece);
        if (!isPromise(result)) continue;
        result.then(undefined, () => {});
        throw new TypeError('sink returned a promise; use AsyncPnmWriter for an async sink');
      }
    } catch (error) {
      this.#guard.fail(error);
      throw error;
    }
  }
}

/** A large image goes out in pieces, so that a slow sink never has much waiting in it. */
const PIECE_BYTES = 0x10000;

/**
 * Writes Netpbm images to a Node or web stream, whole or row by row. Each call settles when the stream can take more.
 *
 * @example
 * const frames = new AsyncPnmWriter(process.stdout);
 * await frames.writeImage(image);
 * await frames.finish();
 *
 * @throws {TypeError | RangeError} If the sink or an option is wrong.
 */
export class AsyncPnmWriter {
  readonly #sequence: Sequence;
  readonly #signal: SignalLike | undefined;
  readonly #guard = new Guard('writer');
  #adapter: SinkAdapter | undefined;

  constructor(sink: AsyncSink, options?: EncodeOptions & AbortOptions) {
    beginCall();
    this.#sequence = new Sequence(options);
    this.#signal = readSignal(options);
    this.#adapter = adaptSink(sink);
  }

  /**
   * Starts an image, whose samples `writeRows` then takes. A header that a reader gave will do.
   *
   * @example
   * await asyncWriter.writeHeader({ width: 640, height: 480, channels: 3, maxval: 255 });
   *
   * @throws {TypeError | RangeError} If the header is wrong, or the last image lacks rows.
   * @throws The sink's own error if writing fails, or the signal's reason if it aborts.
   */
  writeHeader(header: HeaderLike, options?: EncodeOptions): Promise<void> {
    return this.#send(() => this.#sequence.header(header, options));
  }

  /**
   * Adds whole rows to the image that `writeHeader` started, in the file's order: a PFM's bottom row is first.
   *
   * @example
   * await asyncWriter.writeRows(new Uint8Array(640 * 3));
   *
   * @throws {TypeError | RangeError} If the rows are not whole, are too many, or have a sample above the maxval.
   * @throws The sink's own error if writing fails, or the signal's reason if it aborts.
   */
  writeRows(rows: Samples): Promise<void> {
    return this.#send(() => this.#sequence.rows(rows));
  }

  /**
   * Writes a whole image, after any that were written before.
   *
   * @example
   * await asyncWriter.writeImage(image, { format: 'pam' });
   *
   * @throws {TypeError | RangeError} If the format cannot hold the image, or the last image lacks rows.
   * @throws The sink's own error if writing fails, or the signal's reason if it aborts.
   */
  writeImage(image: ImageLike, options?: EncodeOptions): Promise<void> {
    return this.#send(() => this.#sequence.image(image, options));
  }

  /**
   * Checks that the last image is whole, waits for the sink and lets go of it. The sink stays open unless `close` is
   * set.
   *
   * @example
   * await asyncWriter.finish({ close: true });
   *
   * @throws {RangeError} If the last image lacks rows.
   * @throws The sink's own error, if writing or closing fails.
   */
  async finish(options: FinishOptions = {}): Promise<void> {
    const { close } = checkOptions(options);
    this.#guard.enter();
    try {
      await this.#wait(() => {
        this.#sequence.finish();
        return this.#adapter?.flush(Boolean(close));
      });
    } finally {
      this.#guard.leave();
      this.#letGo();
    }
  }

  async #send(encode: () => Iterable<Uint8Array>): Promise<void> {
    this.#guard.enter();
    try {
      for (const bytes of encode()) {
        for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
          if (needsPause(Math.min(bytes.length, PIECE_BYTES)) && isTurnDue()) await takeTurn();
          // Each piece owns its buffer, because a sink may transfer it.
          const piece = bytes.length > PIECE_BYTES ? bytes.slice(at, at + PIECE_BYTES) : bytes;
          await this.#wait(() => this.#adapter?.write(piece));
        }
      }
    } finally {
      this.#guard.leave();
    }
  }

  /** Waits for the sink or an abort. Either failure ends the writer. */
  async #wait(action: () => unknown): Promise<void> {
    try {
      await unlessAborted(this.#signal, action);
    } catch (error) {
      this.#guard.fail(error);
      this.#letGo();
      throw error;
    }
  }

  #letGo(): void {
    this.#adapter?.release();
    this.#adapter = undefined;
  }
}
