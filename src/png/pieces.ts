import type { RowChunks } from '../transform/row-chunks.js';
import { chunk, opening } from './chunks.js';
import { type Deflater, openDeflater } from './deflate.js';
import { chooseMethod } from './method.js';
import { overlap, type Started } from './overlap.js';
import { chooseFormat, type PngFormat } from './pixel-format.js';
import { Scanlines } from './scanlines.js';

/** Filters each chunk of rows, and starts to compress it. */
async function* compress(
  rows: RowChunks,
  format: PngFormat,
  deflater: Deflater,
): AsyncGenerator<Started<Uint8Array[]>> {
  const lines = new Scanlines(rows, format);
  try {
    for await (const samples of rows.chunks) {
      lines.load(samples);
      const method = await chooseMethod(lines, deflater);
      const filtered = lines.filtered(method.filter, 0, lines.count);
      yield { result: deflater.push(filtered, method, (before) => lines.checksum(filtered, before)) };
    }
  } finally {
    lines.close();
  }
}

/** A PNG file, piece by piece, of rows that come top first. */
export async function* pngPieces(rows: RowChunks): AsyncGenerator<Uint8Array> {
  const format = chooseFormat(rows.shape, rows.size);
  const deflater = openDeflater();
  let start: Uint8Array | undefined = opening(rows.shape, format);
  try {
    for await (const pieces of overlap(compress(rows, format, deflater), deflater.pushesAtOnce)) {
      if (start) yield start;
      start = undefined;
      if (pieces.length) yield chunk('IDAT', ...pieces);
    }
    yield chunk('IDAT', ...(await deflater.end()));
    yield chunk('IEND');
  } finally {
    deflater.abort();
  }
}
