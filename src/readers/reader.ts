import { asBytes, kindOf } from '../arrays.js';
import { positionOf } from '../cursor.js';
import type { Bytes } from '../decode/open.js';
import { Guard } from '../guard.js';
import { readSettings } from '../options.js';
import type { DataOf, DecodeOptions, Header, Image, Samples, SampleType, Warning } from '../types.js';
import { Inbox, type Steps } from './inbox.js';
import { Session } from './session.js';
import type { ByteSource } from './source-types.js';
import { SyncDriver } from './sync-driver.js';

/** The type of `data` for a call with its own `into`, on a reader that may have one too. */
export type ReadData<Type extends SampleType, Into extends Samples, Own extends Samples> = [Own] extends [never]
  ? DataOf<Type, Into>
  : Own;

/** Reads headers, rows and images from a source, and never asks it for a byte beyond them. */
export class PnmReader<Type extends SampleType = 'stored', Into extends Samples = never> {
  private readonly session: Session;
  private readonly driver: SyncDriver;
  private readonly guard = new Guard('reader');

  constructor(source: Bytes | ByteSource, options?: DecodeOptions<Type, Into>) {
    const bytes = asBytes(source);
    if (!bytes && (typeof (source as ByteSource)?.read !== 'function' || 'unshift' in source)) {
      throw new TypeError(
        `source must be bytes or a ByteSource; got ${kindOf(source)}. For streams use AsyncPnmReader`,
      );
    }
    const inbox = new Inbox(true, bytes);
    this.session = new Session(inbox, readSettings(options));
    this.driver = new SyncDriver(inbox, source as ByteSource, (error) => this.guard.fail(error));
  }

  /** Bytes consumed. */
  get position(): number {
    return positionOf(this.session.inbox);
  }

  /** Those of the current image. */
  get warnings(): Warning[] {
    return this.session.warnings;
  }

  /** Moves to the next image, skipping what is left of this one. Null at a clean end. */
  readHeader(): Header | null {
    return this.run(this.session.readHeader());
  }

  /** The next rows in file order (PFM: bottom first); fewer at the image's end, then none. */
  readRows<Own extends Samples = never>(count: number, into?: Own): ReadData<Type, Into, Own> {
    return this.run(this.session.readRows(count, into)) as ReadData<Type, Into, Own>;
  }

  /** The image whose header was just read, else the next one. Null at a clean end. */
  readImage<Own extends Samples = never>(into?: Own): Image<ReadData<Type, Into, Own>> | null {
    return this.run(this.session.readImage(into)) as Image<ReadData<Type, Into, Own>> | null;
  }

  /** Lets go of the source, leaving it open. Returns the bytes that were taken but not consumed. */
  release(): Uint8Array {
    this.guard.release();
    return this.session.inbox.takeSurplus();
  }

  *[Symbol.iterator](): Iterator<Image<DataOf<Type, Into>>> {
    for (let image = this.readImage<never>(); image; image = this.readImage<never>()) yield image;
  }

  private run<Result>(steps: Steps<Result>): Result {
    this.guard.enter();
    try {
      return this.driver.run(steps);
    } catch (error) {
      this.guard.failIfDamaged(error);
      throw error;
    } finally {
      this.guard.leave();
    }
  }
}
