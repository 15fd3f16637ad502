// What `decodeFiles` and `decodeBatches` take for each file: a path, or an item.

import { fileURLToPath } from 'node:url';
import { asBytes, kindOf } from '../arrays.js';
import type { Bytes } from '../decode/read-header.js';
import { BOOLEANS, oneOf } from '../options.js';
import { readCrop } from '../transform/options.js';
import type { Region } from '../transform/public-types.js';
import type { FileRequest } from './batch/job.js';
import { nameIn } from './run-on-file.js';

/**
 * One input of `decodeFiles` or `decodeBatches`. It has either `path` or `bytes`, and `null` counts as absent. Any
 * other field is yours: it is never read, and comes back with the result.
 */
export interface FileItem {
  /** The file to read, unless the item has `bytes`. */
  path?: string | URL | null | undefined;
  /** A whole file, which may be compressed with gzip. */
  bytes?: Bytes | null | undefined;
  /**
   * The part of this image to keep.
   * @default the call's `crop` option
   */
  crop?: Region | undefined;
  /**
   * Makes left and right change places in this image.
   * @default the call's `mirror` option
   */
  mirror?: boolean | undefined;
}

export type PathOrItem = string | URL | FileItem;

/** The `path` of its result. */
export type PathOf<Item> = Item extends string | URL
  ? Item
  : 'path' extends keyof Item
    ? NullAsUndefined<Item['path']>
    : undefined;

type NullAsUndefined<Value> = Value extends null ? undefined : Value;

export const PASS_AS_ITEM = 'pass them as an item, { bytes }';

/** Node also takes bytes for a path, and the URLs of other realms. */
function isItem(value: unknown): value is FileItem {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return false;
  return 'path' in value || !(kindOf(value) === 'URL' || kindOf(value).endsWith('ArrayBuffer'));
}

export function pathOf(item: PathOrItem): string | URL | undefined {
  return isItem(item) ? (item.path ?? undefined) : item;
}

/** How many bytes an item has brought with it. */
export function bytesIn(item: PathOrItem): number {
  return (isItem(item) && asBytes(item.bytes)?.length) || 0;
}

/** What is no path fails when it is opened, with Node's own error. */
function readPath(path: string | URL): string {
  // Only a string crosses threads, and one file that stayed behind would hold up its batch.
  return kindOf(path) === 'URL' ? fileURLToPath(path) : nameIn(path as string, PASS_AS_ITEM);
}

function readBytes(bytes: Bytes): Uint8Array {
  const view = asBytes(bytes);
  if (view) return view;
  throw new TypeError(`An item's bytes must be a Uint8Array or an ArrayBuffer; got ${kindOf(bytes)}`);
}

export function requestOf(item: PathOrItem): FileRequest {
  // A missing path must fail as Node makes it, not pass for a request that has bytes.
  if (!isItem(item)) return { path: readPath(item ?? null) };
  const path = item.path ?? undefined;
  const bytes = item.bytes ?? undefined;
  if ((path === undefined) === (bytes === undefined)) {
    throw new TypeError(`An item must have either path or bytes, but this has ${bytes ? 'both' : 'neither'}`);
  }
  const request: FileRequest = path === undefined ? { bytes: readBytes(bytes as Bytes) } : { path: readPath(path) };
  if (item.crop !== undefined) request.options = { crop: readCrop(item.crop) };
  if (item.mirror !== undefined)
    request.options = { ...request.options, mirror: oneOf('mirror', item.mirror, BOOLEANS) };
  return request;
}
