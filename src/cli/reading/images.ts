import { PnmError, REPAIR_REMEDY } from '../../errors.js';
import { sampleSize } from '../../header/magic.js';
import type { Raster } from '../../raster/raster.js';
import { leaveImage, readHeader } from '../../readers/between-images.js';
import type { RowReader } from '../../readers/row-reader.js';
import type { Finding } from '../../repair/findings.js';
import { repairBytes } from '../../repair/repair.js';
import type { TransformSettings } from '../../transform/options.js';
import type { Run } from '../../transform/row-chunks.js';
import type { Header } from '../../types.js';
import type { Remark } from '../reporter.js';
import { findCause } from './cause.js';
import { type InputOrigin, type Opened, openInput, wholeOf } from './open-input.js';
import { pngToPam, startsAsPng } from './png.js';

/** An image whose header has been read. */
export interface Visit {
  header: Header;
  /** From 0. */
  index: number;
  reader: RowReader;
  run: Run;
}

export interface Visitor {
  image(visit: Visit): Promise<void>;
  remark(remark: Remark): void;
  /** For a picture: PNG is read too, and recover mode repairs first. */
  makesPicture?: boolean;
  /** The last fault of a file gains its cause. */
  findsCause?: boolean;
}

const NOTHING_SAVED = 'Not one sample could be saved, so there is no picture';

const NOT_REPAIRED = 'The file could not be repaired, so any picture that is made of it may be wrong';

function labelOf({ kind, fixed }: Finding): Remark['label'] {
  if (fixed) return 'repaired';
  // Such a file is valid, and is only suspected.
  return kind === 'BYTE_ORDER' ? 'warning' : 'not repaired';
}

function withoutAdviceToRepair(message: string): string {
  return message.replace(`; ${REPAIR_REMEDY}`, '');
}

/** The bytes to read in place of an input's own, if any. */
async function substitute(
  opened: Opened,
  settings: TransformSettings,
  { remark }: Visitor,
): Promise<Uint8Array | undefined> {
  const isPng = await opened.run(startsAsPng(opened.input));
  if (!isPng && settings.mode !== 'recover') return undefined;
  const bytes = await wholeOf(opened, settings.maxBytes);
  const tooLarge = `The file is larger than maxBytes (${settings.maxBytes})`;
  if (isPng && !bytes) throw new PnmError('LIMIT_EXCEEDED', `${tooLarge}, and a PNG is read whole; raise it`, 0);
  if (!bytes) {
    remark({ label: 'note', message: `${tooLarge}, so it is read with no repair` });
    return undefined;
  }
  if (isPng) return pngToPam(bytes, settings.maxBytes);

  const repaired = repairBytes(bytes, settings, 'salvage');
  // The user has said what such a finding could only guess.
  if (
    settings.byteOrder !== 'stored' &&
    repaired.findings.some(({ kind }) => kind === 'BYTE_ORDER' || kind === 'OUT_OF_RANGE')
  )
    return bytes;
  for (const finding of repaired.findings) {
    remark({ label: labelOf(finding), code: finding.kind, message: finding.message, offset: finding.offset });
  }
  if (repaired.isBlank) throw new Error(NOTHING_SAVED);
  if (repaired.findings.some((finding) => labelOf(finding) === 'not repaired')) {
    remark({ label: 'error', message: NOT_REPAIRED });
  }
  return repaired.bytes;
}

/** True if recover mode found the raster broken before its first sample. */
function isBlank({ header, report, start }: Raster): boolean {
  return report.warnings.some(({ code, message, offset }) =>
    code === 'TRUNCATED'
      ? offset < report.locate(start + sampleSize(header)) || message.endsWith('wanted, 0 found')
      : /row 0, column 0 is no whole/.test(message),
  );
}

async function visitEach(
  { input, run }: Opened,
  settings: TransformSettings,
  visitor: Visitor,
  remark: Visitor['remark'],
): Promise<void> {
  let hasMore = true;
  for (let index = 0; hasMore; index++) {
    const reader = await run(readHeader(input, settings));
    const { raster } = reader;
    try {
      await visitor.image({ header: raster.header, index, reader, run });
      if (visitor.makesPicture && index === 0 && isBlank(raster)) throw new Error(NOTHING_SAVED);
      hasMore = await run(leaveImage(reader));
    } finally {
      // What follows the place where a raster broke off is the rest of that raster.
      const warnings = raster.report.warnings.filter(({ code }) => !(reader.broken && code === 'TRAILING_DATA'));
      for (const warning of warnings) remark({ label: 'warning', ...warning });
    }
  }
}

/** Goes through the images of a file or stream as `decodeAll` would, holding a few rows at a time. */
export async function visitImages(origin: InputOrigin, settings: TransformSettings, visitor: Visitor): Promise<void> {
  const opened = await openInput(origin, settings);
  const codes = new Set<string | undefined>();
  let findsCause = visitor.findsCause;
  let last: Remark | undefined;
  const repairs = visitor.makesPicture && settings.mode === 'recover';
  // A file's last warning waits for its cause. A live stream's must not.
  const remark = (next: Remark): void => {
    if (repairs) next.message = withoutAdviceToRepair(next.message);
    if (last) visitor.remark(last);
    codes.add(next.code);
    if (opened.path !== undefined) last = next;
    else visitor.remark(next);
  };
  const causeOf = async (): Promise<string> => (findsCause ? findCause(opened, settings, [...codes]) : '');
  try {
    const bytes = visitor.makesPicture ? await substitute(opened, settings, visitor) : undefined;
    findsCause &&= !bytes;
    await visitEach(bytes ? await openInput({ source: bytes }, settings) : opened, settings, visitor, remark);
    const cause = codes.size ? await causeOf() : '';
    if (last) last.message += cause;
    else if (cause) last = { label: 'note', message: cause.slice('. '.length) };
  } catch (error) {
    if (error instanceof PnmError && error.code !== 'LIMIT_EXCEEDED') {
      codes.add(error.code);
      if (repairs) error.message = withoutAdviceToRepair(error.message);
      error.message += await causeOf();
    }
    throw error;
  } finally {
    await opened.close();
    if (last) visitor.remark(last);
  }
}
