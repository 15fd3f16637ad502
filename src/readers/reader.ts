import { asBytes, kindOf } from '../arrays.js';
import { positionOf } from '../cursor.js';
import type { Bytes } from '../decode/read-header.js';
import { readSettings, TRANSFORM_EACH } from '../options.js';
import { has, isReadable } from '../streams/duck-types.js';
import { InputBuffer } from '../streams/input-buffer.js';
import { SyncDriver } from '../streams/sync-driver.js';
import type { ByteSource, DenoFileLike } from '../streams/types.js';
import type { DataOf, DecodeOptions, Header, Image, Samples, SampleType, Warning } from '../types.js';
import { ImageReader } from './image-reader.js';

/** The type of `data` for a call with its own `into`, on a reader that may have one too. */
export type ReadData<Type extends SampleType, Into extends Samples, Own extends Samples> = [Own] extends [never]
  ? DataOf<Type, Into>
  : Own;

function toByteSource(source: unknown): ByteSource {
  if (has<DenoFileLike>(source, 'readSync')) return { read: (into) => source.readSync(into) ?? 0 };
  if (has<ByteSource>(source, 'read') && !isReadable(source)) return source;
  throw new TypeError(`source must be bytes or a ByteSource; got ${kindOf(source)}. For streams use AsyncPnmReader`);
}

/**
 * Reads Netpbm headers, rows and images from bytes or a blocking source, and never takes a byte beyond them. Iterate
 * over it for each image.
 *
 * @example
 * for (const frame of new PnmReader(fileSource(0))) console.log(frame.header.magic);
 *
 * @throws {TypeError | RangeError} If the source or an option is wrong.
 */
export class PnmReader<Type extends SampleType = 'stored', Into extends Samples = never> {
  readonly #reader: ImageReader;
  readonly #driver: SyncDriver;

  constructor(source: Bytes | ByteSource | DenoFileLike, options?: DecodeOptions<Type, Into>) {
    const bytes = asBytes(source);
    this.#driver = new SyncDriver(new InputBuffer(true, bytes), bytes ? undefined : toByteSource(source));
    this.#reader = new ImageReader(this.#driver.input, readSettings(options, TRANSFORM_EACH));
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
   * const next = reader.readHeader();
   *
   * @throws {PnmError} If the header or what is skipped is damaged, or something else stands in its place.
   * @throws The source's own error, if reading fails.
   */
  readHeader(): Header | null {
    return this.#driver.run(this.#reader.readHeader());
  }

  /**
   * Reads up to `count` rows of the image whose header was read, in the order of its `rowOrder`.
   * After the last row it gives an empty array.
   *
   * @example
   * const rows = reader.readRows(16);
   *
   * @throws {PnmError} If the rows are damaged or cut short.
   * @throws {TypeError | RangeError} If `into` is too short or of the wrong kind.
   * @throws The source's own error, if reading fails.
   */
  readRows<Own extends Samples = never>(count: number, into?: Own): ReadData<Type, Into, Own> {
    return this.#driver.run(this.#reader.readRows(count, into)) as ReadData<Type, Into, Own>;
  }

  /**
   * Reads the image whose header was just read, or else the next one. It gives null at the end.
   *
   * @example
   * const frame = reader.readImage();
   *
   * @throws {PnmError} If the image is damaged or passes a limit.
   * @throws {TypeError | RangeError} If `into` is too short or of the wrong kind.
   * @throws The source's own error, if reading fails.
   */
  readImage<Own extends Samples = never>(into?: Own): Image<ReadData<Type, Into, Own>> | null {
    return this.#driver.run(this.#reader.readImage(into)) as Image<ReadData<Type, Into, Own>> | null;
  }

  /**
   * Reads a line of text between two images, and gives it without its LF or CR LF. It gives null at the end.
   *
   * @example
   * const status = reader.readLine();
   *
   * @throws {PnmError} If the line is longer than `maxHeaderBytes`.
   * @throws {TypeError} If some rows of an image have not been read.
   * @throws The source's own error, if reading fails.
   */
  readLine(): string | null {
    return this.#driver.run(this.#reader.readLine());
  }

  /**
   * Lets go of the source and leaves it open. It gives the bytes that were taken from the source but not consumed.
   *
   * @example
   * const unread = reader.release();
   */
  release(): Uint8Array {
    return this.#driver.release();
  }

  *[Symbol.iterator](): Iterator<Image<DataOf<Type, Into>>> {
    for (let image = this.readImage<never>(); image; image = this.readImage<never>()) yield image;
  }
}
