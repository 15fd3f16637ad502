import { PnmError } from '../errors.js';
import { overLimit } from '../faults.js';
import { ENCODE_OPTIONS, refuseOptions } from '../options.js';
import { readHeader } from '../readers/between-images.js';
import { AsyncDriver } from '../streams/async-driver.js';
import { has } from '../streams/duck-types.js';
import { readSignal } from '../streams/signals.js';
import type { AbortOptions, AsyncSource } from '../streams/types.js';
import { fileSourceOf } from '../transform/file-source.js';
import { readTransformSettings, type TransformSettings } from '../transform/options.js';
import type { TransformOptions } from '../transform/public-types.js';
import { type Drive, inOrder, memoryStore, readChunks } from '../transform/row-chunks.js';
import { pngPieces } from './pieces.js';
import { pngMaxval, pngMisfit } from './pixel-format.js';

const NOT_FOR_PNG = ['into', 'planar', 'normalize'] as const;

export interface PngStreamOptions extends Omit<TransformOptions, (typeof NOT_FOR_PNG)[number] | 'copy'>, AbortOptions {}

/** The web's `ReadableStream` where its types are loaded, else what matters of it. */
type ByteStream = typeof globalThis extends { ReadableStream: { prototype: infer Native } }
  ? Native
  : { getReader(): unknown };

async function* piecesOf(driver: AsyncDriver, settings: TransformSettings): AsyncGenerator<Uint8Array> {
  const { maxBytes } = settings;
  const run: Drive = (routine) => driver.run(routine);
  const reader = await run(readHeader(driver.input, settings));
  const source = { ...fileSourceOf(reader, settings), finish: () => reader.leave('first') };
  const chunks = await readChunks(run, source, settings, (shape, size) => {
    const misfit = pngMisfit(shape);
    if (misfit) throw new PnmError('UNSUPPORTED', misfit, source.offset);
    return pngMaxval(shape, size);
  });
  const rows = inOrder(chunks, false, (length) => {
    if (length <= maxBytes) return memoryStore(length);
    const problem = `The rows come bottom first, and holding them needs ${length} bytes`;
    throw new PnmError('LIMIT_EXCEEDED', overLimit(problem, maxBytes), source.offset);
  });
  yield* pngPieces(rows);
}

/**
 * Gives a stream of the PNG of a source's first Netpbm image, after any crop or resize. The source is read only as fast
 * as the stream is. A damaged file makes the stream fail with a `PnmError`, perhaps after some bytes.
 *
 * @example
 * const png = await new Response(pngStream(blob, { resize: { width: 256 } })).blob();
 *
 * @throws {TypeError | RangeError} If an argument or option is wrong.
 */
export function pngStream(source: AsyncSource, options?: PngStreamOptions): ByteStream {
  const settings = readTransformSettings(options);
  refuseOptions(settings, NOT_FOR_PNG, 'transformFrom');
  refuseOptions(options ?? {}, ENCODE_OPTIONS, 'encode');
  const signal = readSignal(options);
  const driver = new AsyncDriver(source, false, signal);
  const pieces = piecesOf(driver, settings);
  let onAbort = (): void => {};
  const letGo = (): void => {
    signal?.removeEventListener('abort', onAbort);
    driver.release();
    // Nobody can use the rest, and an unread body would hold its connection.
    if (has<ReadableStream>(source, 'getReader') && !driver.input.ended) source.cancel?.().catch(() => {});
    pieces.return(undefined).catch(() => {});
  };
  return new ReadableStream<Uint8Array>({
    start(controller) {
      onAbort = () => {
        controller.error(signal?.reason);
        letGo();
      };
      signal?.addEventListener('abort', onAbort);
    },
    async pull(controller) {
      try {
        const { done, value } = await pieces.next();
        if (!done) return controller.enqueue(value);
        controller.close();
      } catch (error) {
        controller.error(error);
      }
      letGo();
    },
    cancel: letGo,
  });
}
