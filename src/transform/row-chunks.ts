// An image on its way to a PNG or Netpbm file, some rows at a time.

import { arrayOfSize, bytesOf, type SampleSize } from '../arrays.js';
import type { Routine } from '../streams/input-buffer.js';
import type { Samples, Shape } from '../types.js';
import { FLOAT } from '../wasm/constants.js';
import type { TransformSettings } from './options.js';
import { Pipeline } from './pipeline.js';
import type { ImageSource } from './types.js';

export interface RowChunks {
  shape: Shape;
  size: SampleSize;
  /** The first row that comes is the image's last. */
  bottomUp: boolean;
  /** No chunk has more rows. */
  chunkRows: number;
  /** Each is whole interleaved rows. It may be overwritten once the next is asked for. */
  chunks: AsyncIterable<Samples> | Iterable<Samples>;
  /** The scale of the PFM that its floats came from. */
  scale?: number;
  /** Set if no sample has been held against maxval yet. It is called for one above that. */
  onExcess?(): void;
}

/** Runs a routine on the driver of its input. */
export type Drive = <Result>(routine: Routine<Result>) => Promise<Result>;

/** Where all rows wait while their order is turned. */
export interface Store {
  write(bytes: Uint8Array, offset: number): void;
  read(into: Uint8Array, offset: number): void;
  close?(): void;
}

/** Lends the array for a chunk, and may ask for smaller ones. */
export interface ChunkMemory {
  rows(length: number): Uint8Array;
  chunkBytes?: number;
}

const CHUNK_BYTES = 0x100000;

export function rowBytesOf({ shape, size }: Pick<RowChunks, 'shape' | 'size'>): number {
  return shape.width * shape.channels * size;
}

export function chunkRowsOf(shape: Shape, size: SampleSize, maxBytes: number = Infinity): number {
  // The other half of the limit is left for working rows.
  const rows = Math.floor(Math.min(CHUNK_BYTES, maxBytes / 2) / rowBytesOf({ shape, size }));
  return Math.max(1, Math.min(shape.height, rows));
}

/** The maxval that a file will have, for samples that would otherwise come out with this shape and size. */
export type ChooseMaxval = (shape: Shape, size: SampleSize) => number;

/** The pipeline that gives the very samples of the file, so that nothing is scaled or rounded after it. */
function pipelineFor(
  source: ImageSource,
  settings: TransformSettings,
  chooseMaxval: ChooseMaxval | undefined,
): Pipeline {
  if (!chooseMaxval) return new Pipeline(source, { ...settings, type: 'float32' });
  const asAsked = new Pipeline(source, settings);
  const { shape, plan } = asAsked;
  const maxval = chooseMaxval(shape, plan.size);
  if (settings.maxval !== undefined || (maxval === shape.maxval && plan.size !== FLOAT)) return asAsked;
  return new Pipeline(source, { ...settings, type: 'stored', maxval });
}

/** The first chunk, and then the others in the same array. */
async function* chunksFrom(chunk: Samples, chunkRows: number, run: Drive, pipeline: Pipeline): AsyncGenerator<Samples> {
  const { width, height, channels } = pipeline.shape;
  try {
    yield chunk;
    for (let row = chunkRows; row < height; row += chunkRows) {
      const count = Math.min(chunkRows, height - row);
      const data = chunk.subarray(0, count * width * channels);
      await run(pipeline.read(count, { data }));
      yield data;
    }
  } finally {
    pipeline.close();
  }
}

/**
 * A source's rows, transformed for a file, which holds floats if there is no `chooseMaxval`. The first chunk is read at
 * once, so that a small bad image fails before there is any output.
 */
export async function readChunks(
  run: Drive,
  source: ImageSource,
  settings: TransformSettings,
  chooseMaxval: ChooseMaxval | undefined,
  memory?: ChunkMemory,
): Promise<RowChunks> {
  const pipeline = pipelineFor(source, settings, chooseMaxval);
  const { shape } = pipeline;
  const { size } = pipeline.plan;
  const chunkRows = chunkRowsOf(shape, size, Math.min(settings.maxBytes, 2 * (memory?.chunkBytes ?? Infinity)));
  const rowSamples = shape.width * shape.channels;
  const chunkBytes = chunkRows * rowSamples * size;
  await run(pipeline.start(chunkBytes));
  const buffer = memory?.rows(chunkBytes).buffer ?? new ArrayBuffer(chunkBytes);
  const chunk = new (arrayOfSize(size))(buffer as ArrayBuffer, 0, chunkRows * rowSamples);
  await run(pipeline.read(chunkRows, { data: chunk }));
  // For most images the first chunk is all.
  const chunks = chunkRows === shape.height ? [chunk] : chunksFrom(chunk, chunkRows, run, pipeline);
  return { shape, size, bottomUp: pipeline.bottomUp, chunkRows, chunks };
}

export function memoryStore(length: number): Store {
  const held = new Uint8Array(length);
  return {
    write: (bytes, offset) => held.set(bytes, offset),
    read: (into, offset) => into.set(held.subarray(offset, offset + into.length)),
  };
}

async function* lastRowFirst(rows: RowChunks, openStore: (length: number) => Store): AsyncGenerator<Samples> {
  const { shape, size, chunkRows } = rows;
  const rowBytes = rowBytesOf(rows);
  const store = openStore(rowBytes * shape.height);
  try {
    let end = 0;
    for await (const chunk of rows.chunks) {
      store.write(bytesOf(chunk), end);
      end += chunk.byteLength;
    }
    const stored = new Uint8Array(chunkRows * rowBytes);
    const turned = new Uint8Array(chunkRows * rowBytes);
    while (end > 0) {
      const length = Math.min(stored.length, end);
      end -= length;
      store.read(stored.subarray(0, length), end);
      for (let at = 0; at < length; at += rowBytes) {
        turned.set(stored.subarray(at, at + rowBytes), length - at - rowBytes);
      }
      yield new (arrayOfSize(size))(turned.buffer, 0, length / size);
    }
  } finally {
    store.close?.();
  }
}

/** The same rows in the order that is asked for. Turning it takes a store for all of them. */
export function inOrder(rows: RowChunks, bottomUp: boolean, openStore: (length: number) => Store): RowChunks {
  return rows.bottomUp === bottomUp ? rows : { ...rows, bottomUp, chunks: lastRowFirst(rows, openStore) };
}
