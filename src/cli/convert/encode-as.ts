import { chooseHeader, type Format, pnmFormatOf } from '../../encode/choose-header.js';
import { encodeHeader } from '../../encode/header-text.js';
import { encodeRows } from '../../encode/rows.js';
import { writable } from '../../encode/tuple-type.js';
import { rescale } from '../../pixels/operations.js';
import { pngPieces } from '../../png/pieces.js';
import { NOTHING } from '../../streams/input-buffer.js';
import { scaledTupleType } from '../../strips/plan.js';
import { inOrder, type RowChunks } from '../../transform/row-chunks.js';
import type { Header, Shape } from '../../types.js';
import { BYTE, FLOAT, WORD } from '../../wasm/constants.js';
import { openSpool } from './spool.js';

/** 'pnm' is whichever of PBM, PGM and PPM fits. */
export const OUTPUT_FORMATS = ['png', 'pbm', 'pgm', 'ppm', 'pnm', 'pam', 'pfm'] as const;

export interface Encoding {
  to: (typeof OUTPUT_FORMATS)[number];
  plain?: boolean;
  maxval?: number;
  keepDepth?: boolean;
}

/** Raw PBM, PGM, PPM and PAM files hold any number of images. Others hold one. */
export function holdsOneImage({ to, plain }: Encoding): boolean {
  return to === 'png' || to === 'pfm' || !!plain;
}

/** The library would name one lack at a time. */
function checkBitmap({ channels, maxval }: Shape): void {
  const lacking = [channels > 1 && '--color gray', maxval > 1 && '--maxval 1'].filter(Boolean);
  if (lacking.length) throw new RangeError(`PBM holds only black and white; add ${lacking.join(' ')}`);
}

async function* netpbmPieces(
  rows: RowChunks,
  origin: Header,
  { to, plain, maxval }: Encoding,
): AsyncGenerator<Uint8Array> {
  const newMax = maxval ?? (rows.size === FLOAT && to !== 'pfm' ? 65535 : undefined);
  const { tupleType } = rows.shape;
  const shape = writable(
    newMax ? { ...rows.shape, maxval: newMax, tupleType: scaledTupleType(tupleType, newMax, WORD) } : rows.shape,
  );
  const format = to === 'pnm' ? (pnmFormatOf(shape) ?? (shape.channels < 3 ? 'pgm' : 'ppm')) : (to as Format);
  if (format === 'pbm') checkBitmap(shape);
  const comments = format === 'pfm' ? [] : origin.comments;
  const header = chooseHeader(shape, rows.size === FLOAT && !newMax, { format, plain, comments }, origin);
  let prefix = encodeHeader(header);
  for await (const data of rows.chunks) {
    const chunk = { ...rows.shape, height: data.length / shape.width / shape.channels, data };
    yield encodeRows(header, newMax ? rescale(chunk, newMax) : chunk, 'rows', false, prefix);
    prefix = NOTHING;
  }
}

/** Scripts rely on 8 or 16 full bits, and some readers undo `sBIT`. Undefined is the image's own depth. */
function pngMaxvalOf({ shape, size }: RowChunks, { maxval, keepDepth }: Encoding): number | undefined {
  const isBitmap = shape.tupleType === 'BLACKANDWHITE' && shape.maxval === 1;
  if (maxval || keepDepth || isBitmap) return maxval;
  return size === BYTE ? 255 : 65535;
}

/** One image's file, piece by piece. Rows whose order must be turned wait in `folder`, if they are many. */
export function encodeAs(
  rows: RowChunks,
  origin: Header,
  encoding: Encoding,
  folder: string,
): AsyncGenerator<Uint8Array> {
  const ordered = inOrder(rows, encoding.to === 'pfm', (length) => openSpool(length, folder));
  return encoding.to === 'png'
    ? pngPieces(ordered, pngMaxvalOf(rows, encoding))
    : netpbmPieces(ordered, origin, encoding);
}
