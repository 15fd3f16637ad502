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

/** Reads headers, rows and images from a source, and never asks it for a byte beyond them. */
export class PnmReader<Type extends SampleType = 'stored', Into extends Samples = never> {
  readonly #reader: ImageReader;
  readonly #driver: SyncDriver;

  constructor(source: Bytes | ByteSource | DenoFileLike, options?: DecodeOptions<Type, Into>) {
    const bytes = asBytes(source);
    this.#driver = new SyncDriver(new InputBuffer(true, bytes), bytes ? undefined : toByteSource(source));
    this.#reader = new ImageReader(this.#driver.input, readSettings(options, TRANSFORM_EACH));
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
  readHeader(): Header | null {
    return this.#driver.run(this.#reader.readHeader());
  }

  /** The next rows in file order (PFM: bottom first); fewer at the image's end, then none. */
  readRows<Own extends Samples = never>(count: number, into?: Own): ReadData<Type, Into, Own> {
    return this.#driver.run(this.#reader.readRows(count, into)) as ReadData<Type, Into, Own>;
  }

  /** The image whose header was just read, else the next one. Null if no image follows; `warnings` then tells of any text that does. */
  readImage<Own extends Samples = never>(into?: Own): Image<ReadData<Type, Into, Own>> | null {
    return this.#driver.run(this.#reader.readImage(into)) as Image<ReadData<Type, Into, Own>> | null;
  }

  /** Lets go of the source, leaving it open. Returns the bytes that were taken but not consumed. */
  release(): Uint8Array {
    return this.#driver.release();
  }

  *[Symbol.iterator](): Iterator<Image<DataOf<Type, Into>>> {
    for (let image = this.readImage<never>(); image; image = this.readImage<never>()) yield image;
  }
}
