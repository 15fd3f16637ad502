import { positionOf } from '../cursor.js';
import { readSettings, refuseOptions, TRANSFORM_EACH } from '../options.js';
import { AsyncDriver } from '../streams/async-driver.js';
import { readSignal } from '../streams/signals.js';
import type { AbortOptions, AsyncSource, SignalLike } from '../streams/types.js';
import type { DataOf, DecodeOptions, Header, Image, Samples, SampleType, Warning } from '../types.js';
import { ImageReader } from './image-reader.js';
import type { ReadData } from './reader.js';

/** One read takes only a signal. */
function signalOfRead(options: AbortOptions | undefined): SignalLike | undefined {
  if (options === undefined) return undefined;
  readSettings(options as DecodeOptions, TRANSFORM_EACH);
  refuseOptions(options, ['type', 'color', 'planar', 'into', 'byteOrder', 'rowOrder'], "the reader's constructor");
  return readSignal(options);
}

/**
 * Reads Netpbm headers, rows and images from a `Response`, `Blob`, stream or async iterable, and never consumes a byte
 * beyond them. It holds its source until `release`, an error or the end.
 *
 * @example
 * for await (const frame of new AsyncPnmReader(await fetch('frames.ppm'))) console.log(frame.width);
 *
 * @throws {TypeError | RangeError} If the source or an option is wrong.
 */
export class AsyncPnmReader<Type extends SampleType = 'stored', Into extends Samples = never> {
  readonly #reader: ImageReader;
  readonly #driver: AsyncDriver;

  constructor(source: AsyncSource, options?: DecodeOptions<Type, Into> & AbortOptions) {
    const settings = readSettings(options, TRANSFORM_EACH);
    this.#driver = new AsyncDriver(source, true, readSignal(options));
    this.#reader = new ImageReader(this.#driver.input, settings);
  }

  /** How many bytes of the source have been consumed. */
  get position(): number {
    return positionOf(this.#reader.input);
  }

  /** The current image's warnings. */
  get warnings(): Warning[] {
    return this.#reader.warnings;
  }

  /**
   * Reads the next image's header, after skipping what is left of the current image. It gives null at the end.
   *
   * @example
   * const next = await asyncReader.readHeader();
   *
   * @throws {PnmError} If the header or what is skipped is damaged, or something else stands in its place.
   * @throws The source's own error if reading fails, or the signal's reason if it aborts.
   */
  async readHeader(options?: AbortOptions): Promise<Header | null> {
    return this.#driver.run(this.#reader.readHeader(), signalOfRead(options));
  }

  /**
   * Reads up to `count` rows of the image whose header was read, in the order of its `rowOrder`.
   * After the last row it gives an empty array.
   *
   * @example
   * const rows = await asyncReader.readRows(16);
   *
   * @throws {PnmError} If the rows are damaged or cut short.
   * @throws {TypeError | RangeError} If `into` is too short or of the wrong kind.
   * @throws The source's own error if reading fails, or the signal's reason if it aborts.
   */
  async readRows<Own extends Samples = never>(
    count: number,
    into?: Own,
    options?: AbortOptions,
  ): Promise<ReadData<Type, Into, Own>> {
    const rows = this.#driver.run(this.#reader.readRows(count, into), signalOfRead(options));
    return rows as Promise<ReadData<Type, Into, Own>>;
  }

  /**
   * Reads the image whose header was just read, or else the next one. It gives null at the end.
   *
   * @example
   * const frame = await asyncReader.readImage();
   *
   * @throws {PnmError} If the image is damaged or passes a limit.
   * @throws {TypeError | RangeError} If `into` is too short or of the wrong kind.
   * @throws The source's own error if reading fails, or the signal's reason if it aborts.
   */
  async readImage<Own extends Samples = never>(
    into?: Own,
    options?: AbortOptions,
  ): Promise<Image<ReadData<Type, Into, Own>> | null> {
    const image = this.#driver.run(this.#reader.readImage(into), signalOfRead(options));
    return image as Promise<Image<ReadData<Type, Into, Own>> | null>;
  }

  /**
   * Reads a line of text between two images, and gives it without its LF or CR LF. It gives null at the end.
   *
   * @example
   * const status = await asyncReader.readLine();
   *
   * @throws {PnmError} If the line is longer than `maxHeaderBytes`.
   * @throws {TypeError} If some rows of an image have not been read.
   * @throws The source's own error if reading fails, or the signal's reason if it aborts.
   */
  async readLine(options?: AbortOptions): Promise<string | null> {
    return this.#driver.run(this.#reader.readLine(), signalOfRead(options));
  }

  /**
   * Lets go of the source and leaves it open. It gives the bytes that were taken from the source but not consumed.
   *
   * @example
   * const unread = asyncReader.release();
   */
  release(): Uint8Array {
    return this.#driver.release();
  }

  async *[Symbol.asyncIterator](): AsyncIterator<Image<DataOf<Type, Into>>> {
    for (let image = await this.readImage<never>(); image; image = await this.readImage<never>()) {
      yield image;
    }
  }
}
