import type { RowChunks } from '../transform/row-chunks.js';
import { chunk, opening } from './chunks.js';
import { openDeflater } from './deflate.js';
import { chooseMethod } from './method.js';
import { chooseFormat } from './pixel-format.js';
import { Scanlines } from './scanlines.js';

/** A PNG file, piece by piece, of rows that come top first. */
export async function* pngPieces(rows: RowChunks): AsyncGenerator<Uint8Array> {
  const format = chooseFormat(rows.shape, rows.size);
  const lines = new Scanlines(rows, format);
  const deflater = openDeflater();
  let start: Uint8Array | undefined = opening(rows.shape, format);
  try {
    for await (const samples of rows.chunks) {
      lines.load(samples);
      const method = await chooseMethod(lines, deflater);
      const filtered = lines.filtered(method.filter, 0, lines.count);
      const pieces = await deflater.push(filtered, method, (before) => lines.checksum(filtered, before));
      if (start) yield start;
      start = undefined;
      if (pieces.length) yield chunk('IDAT', ...pieces);
    }
    yield chunk('IDAT', ...(await deflater.end()));
    yield chunk('IEND');
  } finally {
    deflater.abort();
    lines.close();
  }
}
