import type { SampleSize } from '../../arrays.js';
import { fullScale, NO_BYTES } from '../../arrays.js';
import { chooseHeader, type Format, pnmFormatOf } from '../../encode/choose-header.js';
import { encodeHeader } from '../../encode/header-text.js';
import { encodeRows } from '../../encode/rows.js';
import { writable } from '../../encode/tuple-type.js';
import { alphaChannel } from '../../header/tuple-type.js';
import { pngPieces } from '../../png/pieces.js';
import { pngMaxval } from '../../png/pixel-format.js';
import type { TransformSettings } from '../../transform/options.js';
import { Pipeline } from '../../transform/pipeline.js';
import { inOrder, type RowChunks } from '../../transform/row-chunks.js';
import type { ImageSource } from '../../transform/types.js';
import type { Header, Shape } from '../../types.js';
import { FLOAT } from '../../wasm/constants.js';
import { openSpool } from './spool.js';

/** 'pnm' is whichever of PBM, PGM and PPM fits. */
export const OUTPUT_FORMATS = ['png', 'pbm', 'pgm', 'ppm', 'pnm', 'pam', 'pfm'] as const;

export interface Encoding {
  to: (typeof OUTPUT_FORMATS)[number];
  plain?: boolean;

  keepDepth?: boolean;
}

/** Raw PBM, PGM, PPM and PAM files hold any number of images. Others hold one. */
export function holdsOneImage({ to, plain }: Encoding): boolean {
  return to === 'png' || to === 'pfm' || plain === true;
}

/** Names all the flags that the image needs to fit a format. The library would name one lack at a time. */
function checkFit(shape: Shape, format: Format, origin: Header): void {
  const hasAlpha = alphaChannel(shape) !== undefined;
  const colors = hasAlpha ? shape.channels - 1 : shape.channels;
  const holdsRgb = format === 'ppm' || format === 'pfm';
  const flags: string[] = [];
  if (hasAlpha) flags.push('--background white');
  if (colors > 1 && !(colors === 3 && holdsRgb)) flags.push(holdsRgb ? '--color rgb' : '--color gray');
  if (format === 'pbm' && shape.maxval > 1) flags.push('--maxval 1');
  if (format === 'pbm' && flags.length > 0)
    throw new RangeError(`PBM holds only black and white; add ${flags.join(' ')}`);
  const isPf4 = format === 'pfm' && origin.magic === 'PF4';
  if (hasAlpha && format !== 'pam' && !isPf4) {
    throw new RangeError(
      `${format.toUpperCase()} holds no alpha; use --to pam or png, or add ${flags.join(' ')} to lay the image over white`,
    );
  }
}

/** The maxval that the output file will have, for samples that would otherwise come out with this shape and size. */
function fileMaxval(shape: Shape, size: SampleSize, { to, keepDepth }: Encoding): number {
  if (size === FLOAT) return 65535;
  if (to !== 'png') return shape.maxval;
  const isBitmap = shape.tupleType === 'BLACKANDWHITE' && shape.maxval === 1;
  if (keepDepth || isBitmap) return pngMaxval(shape, size);
  // Scripts rely on 8 or 16 full bits, and some readers undo `sBIT`.
  return fullScale(size);
}

/** The pipeline that gives the very samples of the output file, so that nothing is scaled or rounded after it. */
export function pipelineFor(source: ImageSource, settings: TransformSettings, encoding: Encoding): Pipeline {
  if (encoding.to === 'pfm') return new Pipeline(source, { ...settings, type: 'float32' });
  const asAsked = new Pipeline(source, settings);
  const { shape, plan } = asAsked;
  if (settings.maxval !== undefined) return asAsked;
  const maxval = fileMaxval(shape, plan.size, encoding);
  return maxval === shape.maxval ? asAsked : new Pipeline(source, { ...settings, maxval });
}

async function* netpbmPieces(
  rows: RowChunks,
  origin: Header,
  to: Format | 'pnm',
  plain?: boolean,
): AsyncGenerator<Uint8Array> {
  const shape = writable(rows.shape);
  const nearestPnm = shape.channels < 3 ? 'pgm' : 'ppm';
  const format = to === 'pnm' ? (pnmFormatOf(shape) ?? nearestPnm) : to;
  checkFit(shape, format, origin);
  const comments = format === 'pfm' ? [] : origin.comments;
  const header = chooseHeader(shape, rows.size === FLOAT, { format, plain, comments }, origin);
  let prefix = encodeHeader(header);
  for await (const data of rows.chunks) {
    const height = data.length / shape.width / shape.channels;
    yield encodeRows(header, { ...rows.shape, height, data }, 'rows', false, prefix);
    prefix = NO_BYTES;
  }
}

/** One image's file, piece by piece. Rows whose order must be turned wait in `folder`, if they are many. */
export function encodeAs(
  rows: RowChunks,
  origin: Header,
  { to, plain }: Encoding,
  folder: string,
): AsyncGenerator<Uint8Array> {
  const ordered = inOrder(rows, to === 'pfm', (length) => openSpool(length, folder));
  return to === 'png' ? pngPieces(ordered) : netpbmPieces(ordered, origin, to, plain);
}
