import type { PathLike } from 'node:fs';
import { positionOf } from '../cursor.js';
import { readCommonSettings, type Settings } from '../options.js';
import { readHeader } from '../readers/between-images.js';
import { checkLineEnds } from '../readers/crlf-look-ahead.js';
import { answeredBy, type InputBuffer, type Request, type Routine } from '../streams/input-buffer.js';
import { readSignal } from '../streams/signals.js';
import type { AbortOptions } from '../streams/types.js';
import type { DecodeOptions, Header } from '../types.js';
import { openFile } from './open-file.js';
import { runOnFile, runOnFileSync } from './run-on-file.js';
import { readContents } from './unpacking/gunzipped.js';

/** Nearly every header fits this, gzip or not, and no storage reads less. A further read is as long as all before it. */
const FIRST_READ_BYTES = 512;

function* shortRead(input: InputBuffer, request: Request): Routine<Uint8Array | null> {
  return yield typeof request === 'number' ? Math.min(request, Math.max(FIRST_READ_BYTES, positionOf(input))) : request;
}

function* firstHeader(input: InputBuffer, settings: Settings): Routine<Header> {
  const { raster } = yield* readHeader(input, settings);
  // Only the raster tells whether the LF of a CR LF belongs to the header. A pipe is not read to its end for that.
  if (raster.endsInCr && input.canSeek) yield* checkLineEnds(input, raster, settings.maxBytes, 0);
  return raster.header;
}

function inGrowingReads(input: InputBuffer, settings: Settings): Routine<Header> {
  return answeredBy(readContents(input, settings, firstHeader), (request) => shortRead(input, request));
}

/**
 * Reads the first header of a Netpbm file, which may be compressed with gzip, and little more of it. It blocks until it
 * is done.
 *
 * @example
 * const { width, height } = decodeFileHeaderSync('photo.ppm');
 *
 * @throws {PnmError} If the header is damaged, or this is no Netpbm file.
 * @throws The file system's error, such as `ENOENT`. Like a `PnmError`, it has the file's `path`.
 */
export function decodeFileHeaderSync(path: PathLike, options?: DecodeOptions): Header {
  const settings = readCommonSettings(options);
  return runOnFileSync(path, (input) => inGrowingReads(input, settings));
}

/**
 * Reads the first header of a Netpbm file, which may be compressed with gzip, and little more of it.
 *
 * @example
 * const { width, height } = await decodeFileHeader('photo.ppm');
 *
 * @throws {PnmError} If the header is damaged, or this is no Netpbm file.
 * @throws The file system's error, such as `ENOENT`. Like a `PnmError`, it has the file's `path`.
 */
export async function decodeFileHeader(path: PathLike, options?: DecodeOptions & AbortOptions): Promise<Header> {
  const settings = readCommonSettings(options);
  return runOnFile(path, readSignal(options), openFile, (input) => inGrowingReads(input, settings));
}
