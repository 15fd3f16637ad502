import { isPromise } from '../streams/duck-types.js';
import { Guard } from '../streams/guard.js';
import { readSignal, unlessAborted } from '../streams/signals.js';
import { adaptSink, writeFunction } from '../streams/sinks/adapt-sink.js';
import type { SinkAdapter } from '../streams/sinks/sink-adapter.js';
import { beginCall, isTurnDue, needsPause, takeTurn } from '../streams/turns.js';
import type { AbortOptions, AsyncSink, ByteSink, SignalLike } from '../streams/types.js';
import type { ImageLike, Samples } from '../types.js';
import type { EncodeOptions } from './choose-header.js';
import { encodeRows, encodeRowsInPieces } from './rows.js';
import { type HeaderLike, Sequence } from './sequence.js';

interface FinishOptions {
  /** Also closes the sink, and waits until that is done. */
  close?: boolean;
}

/** Writes images, whole or row by row. A call that is refused writes nothing. */
export class PnmWriter {
  readonly #write: (bytes: Uint8Array) => unknown;
  readonly #sequence: Sequence<Uint8Array>;
  readonly #guard = new Guard('writer');

  constructor(sink: ByteSink, options?: EncodeOptions) {
    this.#write = writeFunction(sink);
    this.#sequence = new Sequence(encodeRows, options);
  }

  writeHeader(header: HeaderLike, options?: EncodeOptions): void {
    this.#send(() => this.#sequence.header(header, options));
  }

  /** Any number of whole rows, in file order (PFM: bottom first). */
  writeRows(rows: Samples): void {
    this.#send(() => this.#sequence.rows(rows));
  }

  writeImage(image: ImageLike, options?: EncodeOptions): void {
    this.#send(() => this.#sequence.image(image, options));
  }

  /** Checks that the last image is whole. The sink stays open. */
  finish(): void {
    this.#guard.check();
    this.#sequence.finish();
  }

  #send(encode: () => Uint8Array | undefined): void {
    this.#guard.check();
    const bytes = encode();
    try {
      const result = bytes && this.#write(bytes);
      if (isPromise(result)) {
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

/** `PnmWriter` for streams: each call settles when the sink can take more. */
export class AsyncPnmWriter {
  readonly #sequence: Sequence<Iterable<Uint8Array>>;
  readonly #signal: SignalLike | undefined;
  readonly #guard = new Guard('writer');
  #adapter: SinkAdapter | undefined;

  constructor(sink: AsyncSink, options?: EncodeOptions & AbortOptions) {
    beginCall();
    this.#sequence = new Sequence(encodeRowsInPieces, options);
    this.#signal = readSignal(options);
    this.#adapter = adaptSink(sink);
  }

  writeHeader(header: HeaderLike, options?: EncodeOptions): Promise<void> {
    return this.#send(() => [this.#sequence.header(header, options)]);
  }

  /** Any number of whole rows, in file order (PFM: bottom first). */
  writeRows(rows: Samples): Promise<void> {
    return this.#send(() => this.#sequence.rows(rows) ?? []);
  }

  writeImage(image: ImageLike, options?: EncodeOptions): Promise<void> {
    return this.#send(() => this.#sequence.image(image, options));
  }

  /** Checks that the last image is whole, waits for the sink and lets go of it. It stays open unless `close` is set. */
  async finish(options?: FinishOptions): Promise<void> {
    this.#guard.enter();
    try {
      await this.#wait(() => {
        this.#sequence.finish();
        return this.#adapter?.flush(Boolean(options?.close));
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
