import { positionOf } from '../cursor.js';
import { readSettings, TRANSFORM_EACH } from '../options.js';
import { AsyncDriver } from '../streams/async-driver.js';
import { readSignal } from '../streams/signals.js';
import type { AbortOptions, AsyncSource } from '../streams/types.js';
import type { DataOf, DecodeOptions, Header, Image, Samples, SampleType, Warning } from '../types.js';
import { ImageReader } from './image-reader.js';
import type { ReadData } from './reader.js';

/** `PnmReader` for streams and other async sources. It holds its source until `release`, an error or the end. */
export class AsyncPnmReader<Type extends SampleType = 'stored', Into extends Samples = never> {
  readonly #reader: ImageReader;
  readonly #driver: AsyncDriver;

  constructor(source: AsyncSource, options?: DecodeOptions<Type, Into> & AbortOptions) {
    const settings = readSettings(options, TRANSFORM_EACH);
    this.#driver = new AsyncDriver(source, true, readSignal(options));
    this.#reader = new ImageReader(this.#driver.input, settings);
  }

  /** Bytes consumed. */
  get position(): number {
    return positionOf(this.#reader.input);
  }

  /** Those of the current image. */
  get warnings(): Warning[] {
    return this.#reader.warnings;
  }

  /** Moves to the next image, skipping what is left of this one. Null if no image follows; `warnings` then tells of any text that does. */
  async readHeader(options?: AbortOptions): Promise<Header | null> {
    return this.#driver.run(this.#reader.readHeader(), readSignal(options));
  }

  /** The next rows in file order (PFM: bottom first); fewer at the image's end, then none. */
  async readRows<Own extends Samples = never>(
    count: number,
    into?: Own,
    options?: AbortOptions,
  ): Promise<ReadData<Type, Into, Own>> {
    const rows = this.#driver.run(this.#reader.readRows(count, into), readSignal(options));
    return rows as Promise<ReadData<Type, Into, Own>>;
  }

  /** The image whose header was just read, else the next one. Null if no image follows; `warnings` then tells of any text that does. */
  async readImage<Own extends Samples = never>(
    into?: Own,
    options?: AbortOptions,
  ): Promise<Image<ReadData<Type, Into, Own>> | null> {
    const image = this.#driver.run(this.#reader.readImage(into), readSignal(options));
    return image as Promise<Image<ReadData<Type, Into, Own>> | null>;
  }

  /** Lets go of the source, leaving it open. Returns the bytes that were taken but not consumed. */
  release(): Uint8Array {
    return this.#driver.release();
  }

  async *[Symbol.asyncIterator](): AsyncIterator<Image<DataOf<Type, Into>>> {
    for (let image = await this.readImage<never>(); image; image = await this.readImage<never>()) {
      yield image;
    }
  }
}
