import { kindOf } from '../arrays.js';
import { isPromise } from './duck-types.js';
import type { Request } from './input-buffer.js';

/** The most that is asked of a source at once, even where its bytes go straight into place. */
const MAX_READ = 0x1000000;

/** The count in what a source's `read` gave. Deno's files end with null, and Node's FileHandle wraps its count. */
function countIn(result: unknown): unknown {
  if (result === null) return 0;
  return typeof result === 'object' && 'bytesRead' in result ? result.bytesRead : result;
}

/** What a source put at the start of `into`, or null at the end. */
export function filledPart(into: Uint8Array, result: unknown): Uint8Array | null {
  const count = countIn(result);
  if (typeof count !== 'number') {
    const remedy = isPromise(count) ? '; use AsyncPnmReader for an async source' : '';
    if (isPromise(count)) count.then(undefined, () => {});
    throw new TypeError(`source.read must return the number of bytes read; got ${kindOf(count)}${remedy}`);
  }
  if (!into.length) throw new TypeError('The array that source.read was lent has been transferred; it must stay');
  if (!Number.isInteger(count) || count < 0 || count > into.length) {
    throw new RangeError(`source.read must return a count from 0 to ${into.length}; got ${count}`);
  }
  if (count === 0) return null;
  return count === into.length ? into : into.subarray(0, count);
}

/** Gives the array that a source should fill for a request. It starts small, because many sources hold little. */
export function createReadBuffer(limit: number): (request: Request) => Uint8Array {
  let bytes: Uint8Array | undefined;
  let place: Uint8Array | undefined;
  return (request) => {
    if (typeof request !== 'number') return request.subarray(0, MAX_READ);
    const length = Math.min(request, limit);
    if (!bytes || bytes.length < length) bytes = new Uint8Array(Math.max(length, 128));
    if (place?.length !== length) place = bytes.subarray(0, length);
    return place;
  };
}
