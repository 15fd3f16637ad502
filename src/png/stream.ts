import { PnmError } from '../errors.js';
import type { Raster } from '../raster/raster.js';
import { reportRest } from '../readers/first-image.js';
import { ImageReader } from '../readers/image-reader.js';
import { AsyncDriver } from '../streams/async-driver.js';
import { readSignal } from '../streams/signals.js';
import type { AbortOptions, AsyncSource } from '../streams/types.js';
import { readTransformSettings, type TransformSettings } from '../transform/options.js';
import type { TransformOptions } from '../transform/public-types.js';
import { readerSource } from '../transform/reader-source.js';
import { inOrder, memoryStore, type Run, streamRows } from '../transform/row-chunks.js';
import { pngPieces } from './pieces.js';

const NOT_FOR_PNG = ['into', 'planar', 'normalize'] as const;

export interface PngStreamOptions extends Omit<TransformOptions, (typeof NOT_FOR_PNG)[number] | 'copy'>, AbortOptions {}

/** The web's `ReadableStream` where its types are loaded, else what matters of it. */
type ByteStream = typeof globalThis extends { ReadableStream: { prototype: infer Native } }
  ? Native
  : { getReader(): unknown };

async function* piecesOf(driver: AsyncDriver, settings: TransformSettings): AsyncGenerator<Uint8Array> {
  const { maxBytes } = settings;
  const run: Run = (steps) => driver.run(steps);
  const reader = new ImageReader(driver.input, settings);
  await run(reader.readHeader());
  const source = readerSource(reader, settings);
  const rows = inOrder(await streamRows(run, source, settings), false, (length) => {
    if (length <= maxBytes) return memoryStore(length);
    const message = `The rows come bottom first, and holding them needs ${length} bytes, more than maxBytes (${maxBytes}); raise it`;
    throw new PnmError('LIMIT_EXCEEDED', message, source.offset);
  });
  yield* pngPieces(rows);
  await run(reader.skipRows());
  // In other modes nothing that follows could be told of.
  if (settings.mode === 'strict') await run(reportRest(driver.input, reader.raster as Raster));
}

/** The PNG of a source's first image, transformed. It reads the source only as fast as it is read itself. */
export function pngStream(source: AsyncSource, options?: PngStreamOptions): ByteStream {
  const settings = readTransformSettings(options);
  const refused = NOT_FOR_PNG.find((name) => settings[name]);
  if (refused)
    throw new TypeError(`${refused} cannot be used with pngStream, because PNG has its own layout and range`);
  const signal = readSignal(options);
  const driver = new AsyncDriver(source, false, signal);
  const pieces = piecesOf(driver, settings);
  let onAbort = (): void => {};
  const letGo = (): void => {
    signal?.removeEventListener('abort', onAbort);
    driver.release();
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
