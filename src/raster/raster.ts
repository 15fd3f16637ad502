import { type Cursor, positionOf } from '../cursor.js';
import type { Report } from '../errors.js';
import { describeSize, hasHalves, isFloat, isPlain, rasterBytes, sampleSize } from '../header/magic.js';
import type { Settings } from '../options.js';
import { createPlan, type Layout, type Plan } from '../strips/plan.js';
import type { Header, Image, Samples } from '../types.js';

/** One image of the input, from the moment its header is whole. */
export interface Raster {
  header: Header;
  report: Report;
  /** The position of the first raster byte. */
  start: number;
  /** The raster is raw, and the header may have ended in CR LF. */
  endsInCr: boolean;
  /** Text mode has put a CR before each LF of the raster. */
  isExpanded?: boolean;
  /** In recover mode: quotes the word that broke the raster off again, once more of it is at hand. */
  requote?: (cursor: Cursor) => void;
}

/** Some rows of a raster, being decoded. It does no I/O: a driver feeds it until it needs no more. */
export interface RasterParser {
  /** The least number of bytes that can finish these rows; 0 once they are finished. */
  need(): number;
  /** Where a source may put the next bytes itself, if nothing needs to be done to them. */
  place?(): Uint8Array | undefined;
  /** Consumes what belongs to these rows, and not a byte more. */
  feed(cursor: Cursor): void;
  /** The input has ended. Throws, unless the rows are whole or the mode is 'recover'. */
  end(cursor: Cursor): void;
  /** In recover mode: the raster broke off here, and the image's other rows are missing too. */
  readonly broken: boolean;
}

export function layoutOf({ header }: Raster, { byteOrder }: Settings): Layout {
  const plain = isPlain(header);
  return {
    size: sampleSize(header),
    bigEndian: !plain && (byteOrder === 'stored' ? (header.scale ?? 1) > 0 : byteOrder === 'big'),
    bits: header.magic === 'P4',
    halves: hasHalves(header.magic),
    checked: plain,
  };
}

/** True if the file's first row is the image's last. */
export function isBottomUp({ header }: Raster, { rowOrder }: Settings): boolean {
  return rowOrder === 'stored' ? isFloat(header.magic) : rowOrder === 'bottom-first';
}

export function planRaster(raster: Raster, settings: Settings): Plan {
  return createPlan(raster.header, layoutOf(raster, settings), settings, raster.report.locate(raster.start));
}

/** `samples` counts those of a plain raster that has enough bytes. */
export function reportTruncated({ header, report, start }: Raster, end: number, samples?: number): void {
  const wanted = rasterBytes(header);
  const found = end - start;
  const detail =
    found < wanted
      ? `${isPlain(header) ? 'at least ' : ''}${wanted} bytes wanted, ${found} found, ${wanted - found} missing`
      : `${header.width * header.height * header.channels} samples wanted, ${samples} found`;
  report.damage('TRUNCATED', `The raster is cut short for ${describeSize(header)}: ${detail}`, end);
}

/** `index` counts samples from the start of the image. */
export function reportSample(
  { header, report }: Raster,
  index: number,
  fault: string,
  position: number,
  remedy?: string,
): void {
  const pixel = Math.floor(index / header.channels);
  const place = `row ${Math.floor(pixel / header.width)}, column ${pixel % header.width}`;
  report.damage('BAD_SAMPLE', `The sample at ${place} ${fault}`, position, remedy);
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
