import { kindOf } from '../arrays.js';
import { remaining } from '../cursor.js';
import { LANDING, LANDING_BYTES, startedEngine } from '../raster/engine.js';
import type { Inbox, Request, Steps } from './inbox.js';
import type { ByteSource } from './source-types.js';

/** The most that is asked of a source at once, even where its bytes go straight into place. */
const MAX_READ = 0x1000000;

/** What a source put at the start of `into`, or null at the end. */
export function filledPart(into: Uint8Array, count: unknown): Uint8Array | null {
  if (typeof count !== 'number') {
    const remedy = count instanceof Promise ? '; use AsyncPnmReader for an async source' : '';
    throw new TypeError(`source.read must return the number of bytes read; got ${kindOf(count)}${remedy}`);
  }
  if (!Number.isInteger(count) || count < 0 || count > into.length) {
    throw new RangeError(`source.read must return a count from 0 to ${into.length}; got ${count}`);
  }
  return count === into.length ? into : count ? into.subarray(0, count) : null;
}

/** A reusable array for a source to fill. It starts small, because many sources hold little. */
export class Staging {
  private bytes: Uint8Array | undefined;

  constructor(private readonly limit: number) {}

  place(request: Request): Uint8Array {
    if (typeof request !== 'number') return request.subarray(0, MAX_READ);
    const length = Math.min(request, this.limit);
    if (!this.bytes || this.bytes.length < length) this.bytes = new Uint8Array(Math.max(length, 64));
    return this.bytes.subarray(0, length);
  }
}

/** A source that itself reads an image must not get the landing area that it was lent. */
let isLandingLent = false;

/** Runs steps on a `ByteSource`, which reads straight into the WebAssembly window where it can. */
export class SyncDriver {
  private readonly staging = new Staging(LANDING_BYTES);

  constructor(
    private readonly inbox: Inbox,
    private readonly source: ByteSource | undefined,
    private readonly onSourceError?: (error: unknown) => void,
  ) {}

  run<Result>(steps: Steps<Result>): Result {
    const { inbox } = this;
    const mayLand = !isLandingLent;
    isLandingLent = true;
    try {
      let step = steps.next();
      while (!step.done) step = steps.next(this.read(step.value, mayLand));
      return step.value;
    } finally {
      isLandingLent = !mayLand;
      if (remaining(inbox) && inbox.bytes.buffer === startedEngine()?.buffer) inbox.keep();
    }
  }

  private read(request: Request, mayLand: boolean): Uint8Array | null {
    const engine = startedEngine();
    const into =
      mayLand && engine && typeof request === 'number'
        ? engine.bytes.subarray(LANDING, LANDING + Math.min(request, LANDING_BYTES))
        : this.staging.place(request);
    try {
      return filledPart(into, this.source?.read(into));
    } catch (error) {
      this.onSourceError?.(error);
      throw error;
    }
  }
}
