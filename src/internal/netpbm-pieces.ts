import { NO_BYTES } from '../arrays.js';
import type { EncodeOptions } from '../encode/choose-header.js';
import { chooseHeader } from '../encode/choose-header.js';
import { encodeHeader } from '../encode/header-text.js';
import { encodeRows } from '../encode/rows.js';
import { writable } from '../encode/tuple-type.js';
import type { RowChunks } from '../transform/row-chunks.js';
import type { Header } from '../types.js';
import { FLOAT } from '../wasm/constants.js';
/** A Netpbm file, piece by piece, of rows that come in its own order. `origin` is the header that they were read under. */
export async function* netpbmPieces(
  rows: RowChunks,
  origin: Header,
  { format, plain }: EncodeOptions,
  lend: (length: number) => Uint8Array,
): AsyncGenerator<Uint8Array> {
  const shape = writable(rows.shape);
  const comments = format === 'pfm' ? [] : origin.comments;
  const header = chooseHeader(shape, rows.size === FLOAT, { format, plain, comments }, origin);
  let prefix = encodeHeader(header);
  for await (const data of rows.chunks) {
    const height = data.length / shape.width / shape.channels;
    yield encodeRows(header, { ...rows.shape, height, data }, 'rows', false, prefix, lend);
    prefix = NO_BYTES;
  }
}
