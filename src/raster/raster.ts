import { type Cursor, positionOf } from '../cursor.js';
import type { Report } from '../errors.js';
import { GIVE_RANGE } from '../faults.js';
import { describeSize, hasHalves, isFloat, isPlain, rasterBytes, sampleSize } from '../header/magic.js';
import type { Settings } from '../options.js';
import { decodePlan } from '../strips/decode-plan.js';
import { type FloatOrigin, watchFloats } from '../strips/floats.js';
import { formatOfType, type Layout, type Plan, storedFormat } from '../strips/plan.js';
import type { Header, Image, Samples } from '../types.js';
import { FLOAT } from '../wasm/constants.js';

/** The samples that follow one header: what they are, where they begin, and what has been found wrong with them. */
export interface Raster {
  header: Header;
  report: Report;
  /** The position of the first raster byte. */
  start: number;
  /** The raster is raw, and the header may have ended in CR LF. */
  endsInCr: boolean;
  /** The header's earlier lines end in a CR alone, so an LF after it can be a sample. */
  usesCrAlone: boolean;
  /** Text mode has put a CR before each LF of the raster. */
  isExpanded?: boolean;
  /** In recover mode: how many samples (of P4, bytes) had been read when the raster broke off, if it has. */
  brokeAfter?: number;
  /** In recover mode, after a word that is no number: completes the warning's quote of it, from a cursor on its rest. */
  requote?: (cursor: Cursor) => void;
}

/** Turns the bytes of some rows into binary samples for a sink. It does no I/O: it is fed until it needs no more. */
export interface RasterParser {
  /** The least number of bytes that can finish these rows; 0 once they are finished. */
  need(): number;
  /** Where a source may put the next bytes itself, if nothing needs to be done to them. */
  place?(): Uint8Array | undefined;
  /** Consumes what belongs to these rows, and not a byte more. It stops at about the index `stop`, if there is one. */
  feed(cursor: Cursor, stop?: number): void;
  /** The input has ended. Throws, unless the rows are whole or the mode is 'recover'. */
  end(cursor: Cursor): void;
  /** In recover mode: the raster broke off here, and the image's other rows are missing too. */
  readonly broken: boolean;
}

function isBigEndian(header: Header, { byteOrder }: Settings): boolean {
  // Plain text is parsed into native numbers.
  if (isPlain(header)) return false;
  if (byteOrder !== 'stored') return byteOrder === 'big';
  return header.scale === undefined || header.scale > 0;
}

/** How the samples lie in what the raster's parser gives. */
export function layoutOf({ header }: Raster, settings: Settings): Layout {
  return {
    size: sampleSize(header),
    bigEndian: isBigEndian(header, settings),
    bits: header.magic === 'P4',
    halves: hasHalves(header.magic),
    checked: isPlain(header),
  };
}

/** True if the file's first row is the image's last. */
export function isBottomUp({ header }: Raster): boolean {
  return header.rowOrder === 'bottom-first';
}

/** Refuses the raster's floats as a fault of the file. */
export function floatOriginOf(raster: Raster): FloatOrigin {
  const refuse = (problem: string): void => raster.report.damage('BAD_SAMPLE', problem, raster.start, [GIVE_RANGE]);
  return { scale: raster.header.scale, refuse };
}
export function planRaster(raster: Raster, settings: Settings): Plan {
  const { header, report, start } = raster;
  const layout = layoutOf(raster, settings);
  const format = formatOfType(settings.type, storedFormat(header, layout));
  const plan = decodePlan(header, layout, format, settings, report.locate(start));
  if (isFloat(header.magic) && plan.size !== FLOAT) watchFloats(plan, floatOriginOf(raster));
  return plan;
}

/** The input ends at `end`. A plain raster may be long enough and still lack samples; `samples` says how many it has. */
export function reportTruncated({ header, report, start }: Raster, end: number, samples?: number): void {
  const wanted = rasterBytes(header);
  const found = end - start;
  const detail =
    found < wanted
      ? `${isPlain(header) ? 'at least ' : ''}${wanted} bytes wanted, ${found} found, ${wanted - found} missing`
      : `${header.width * header.height * header.channels} samples wanted, ${samples} found`;
  report.damage('TRUNCATED', `The raster is cut short for ${describeSize(header)}: ${detail}`, end);
}

/** The start of a sentence about a sample. `index` counts from the start of the image. */
export function sampleAt({ header }: Raster, index: number): string {
  const pixel = Math.floor(index / header.channels);
  return `The sample at row ${Math.floor(pixel / header.width)}, column ${pixel % header.width}`;
}

export function toImage({ header, report }: Raster, plan: Plan, data: Samples, cursor: Cursor): Image {
  const image: Image = {
    width: header.width,
    height: header.height,
    channels: plan.channels,
    maxval: plan.maxval,
    tupleType: plan.tupleType,
    data,
    header,
    bytesRead: report.locate(positionOf(cursor)),
    warnings: report.warnings,
  };
  if (plan.planar) image.planar = true;
  return image;
}
