// Reads one PNG, or several that follow one another, as raw Netpbm images. See https://www.w3.org/TR/png-3/.

import { positionOf, skipBlanks } from '../../cursor.js';
import { chooseHeader, pnmFormatOf } from '../../encode/choose-header.js';
import { encodeHeader } from '../../encode/header-text.js';
import type { Report } from '../../errors.js';
import { fault, overLimit } from '../../faults.js';
import { startsAsPng } from '../../node/unpacking/signatures.js';
import type { Unpacker } from '../../node/unpacking/unpacked.js';
import { SIGNATURE } from '../../png/chunks.js';
import { discard, type InputBuffer, PAUSE, type Routine } from '../../streams/input-buffer.js';
import { needsPause } from '../../streams/turns.js';
import type { Shape } from '../../types.js';
import { BrokenInput, ChunkReader, CutShort } from './chunk-reader.js';
import { passChunk, readDescription } from './description.js';
import { ImageData } from './image-data.js';
import { pixelWriterFor } from './pixels.js';
import { memoryNeededFor, readRaster } from './rows.js';

function skipSignature(packed: InputBuffer, report: Report): void {
  const signature = packed.bytes.subarray(packed.at, packed.at + SIGNATURE.length);
  if (signature.some((byte, index) => byte !== SIGNATURE[index])) {
    const problem = 'The signature of the PNG is damaged, as by a copy in text mode';
    const remedy = 'copy the file again, as binary';
    report.fail('BAD_MAGIC', fault(problem, remedy), positionOf(packed));
  }
  packed.at += signature.length;
}

function netpbmHeader(shape: Shape): Uint8Array {
  const format = pnmFormatOf(shape);
  // PBM would need its bits packed again.
  return encodeHeader(chooseHeader(shape, false, { format: format === 'pbm' ? 'pam' : format }));
}

/** Reads what follows the last row. Once the image data has passed its CRC, a cut can cost no pixel. */
function* readEnd(chunks: ChunkReader, data: ImageData): Routine<void> {
  try {
    yield* data.finish();
    for (; chunks.type !== 'IEND'; yield* chunks.open()) yield* passChunk(chunks);
    yield* chunks.close();
  } catch (error) {
    if (!(error instanceof CutShort) || (chunks.type === 'IDAT' && !chunks.isClosed)) throw error;
    yield* discard(chunks.packed, Infinity);
    chunks.report.warn('NONSTANDARD', 'The PNG ends after its last row, without a whole IEND chunk', chunks.position);
  }
}

function* readImage(chunks: ChunkReader, maxBytes: number): Unpacker {
  const { report } = chunks;
  const png = yield* readDescription(chunks);
  const { position } = chunks;
  const writer = pixelWriterFor(png);
  const bytes = memoryNeededFor(png, writer);
  if (bytes > maxBytes) {
    const reason = png.isInterlaced ? 'An interlaced PNG is held whole' : 'A few rows are held';
    const problem = `${reason}, so ${png.width}x${png.height} pixels of PNG need ${bytes} bytes`;
    report.fail('LIMIT_EXCEEDED', overLimit(problem, maxBytes), position);
  }
  yield { unpacked: netpbmHeader(writer.shape) };
  const data = new ImageData(chunks);
  yield* readRaster({ png, writer, data, report, position });
  yield* readEnd(chunks, data);
}

/** True if another PNG follows, even after other bytes, such as a line of a log. */
function* findNextImage(packed: InputBuffer, report: Report): Routine<boolean> {
  while (!skipBlanks(packed)) {
    if (!(yield* packed.fill(1))) return false;
  }
  const start = positionOf(packed);
  while (yield* packed.fill(1)) {
    if (yield* startsAsPng(packed)) {
      if (positionOf(packed) > start) report.damage('TRAILING_DATA', 'Other bytes stand between two PNGs', start);
      return true;
    }
    if (needsPause(0)) yield PAUSE;
    const next = packed.bytes.indexOf(SIGNATURE[0], packed.at + 1);
    packed.at = next < 0 ? packed.bytes.length : next;
  }
  report.warn('TRAILING_DATA', 'Bytes that are no PNG follow the end of the PNG, and are not read', start);
  return false;
}

/** `startsAsPng` must be true of the input. */
export function* readPngs(packed: InputBuffer, report: Report, maxBytes: number): Unpacker {
  try {
    yield* packed.peek(SIGNATURE.length);
    do {
      skipSignature(packed, report);
      yield* readImage(new ChunkReader(packed, report), maxBytes);
    } while (yield* findNextImage(packed, report));
  } catch (error) {
    if (!(error instanceof BrokenInput)) throw error;
    report.damage('TRUNCATED', `The PNG ${error.message}`, positionOf(packed));
  }
}
