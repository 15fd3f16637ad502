import { PnmError, REPAIR_REMEDY } from '../../errors.js';
import { sampleSize } from '../../header/magic.js';
import { Unpacked } from '../../node/unpacking/unpacked.js';
import type { Raster } from '../../raster/raster.js';
import { leaveImage, readHeader } from '../../readers/between-images.js';
import type { RowReader } from '../../readers/row-reader.js';
import type { Finding } from '../../repair/findings.js';
import { repairBytes } from '../../repair/repair.js';
import type { TransformSettings } from '../../transform/options.js';
import type { Run } from '../../transform/row-chunks.js';
import type { Header } from '../../types.js';
import type { Remark } from '../reporter.js';
import { findCauses } from './cause.js';
import { type InputOrigin, type Opened, openInput, wholeOf } from './open-input.js';
import { readPngs, startsAsPng } from './png/read-png.js';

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

function labelOf({ kind, fixed }: Finding, isGzipCut: boolean): Remark['label'] {
  if (fixed) return 'repaired';
  // Then it is no guess that the end is missing, whatever the picture looks like.
  if (kind === 'TRUNCATED' && isGzipCut) return 'warning';
  // Such a file is valid, and is only suspected.
  return kind === 'BYTE_ORDER' ? 'warning' : 'not repaired';
}

function withoutAdviceToRepair(message: string): string {
  return message.replace(`; ${REPAIR_REMEDY}`, '');
}

/** The repaired bytes of an input, unless it is too large. */
async function repairInput(
  opened: Opened,
  settings: TransformSettings,
  { remark }: Visitor,
): Promise<Uint8Array | undefined> {
  const bytes = await wholeOf(opened, settings.maxBytes);
  if (!bytes) {
    const message = `The file is larger than maxBytes (${settings.maxBytes}), so it is read with no repair`;
    remark({ label: 'note', message });
    return undefined;
  }
  const gzipWarnings = opened.contents.takeWarnings();
  const isGzipCut = gzipWarnings.some(({ code }) => code === 'TRUNCATED');
  for (const warning of gzipWarnings) remark({ label: 'warning', ...warning });

  const repaired = repairBytes(bytes, settings, 'salvage');
  // The user has said what such a finding could only guess.
  if (
    settings.byteOrder !== 'stored' &&
    repaired.findings.some(({ kind }) => kind === 'BYTE_ORDER' || kind === 'OUT_OF_RANGE')
  )
    return bytes;
  for (const finding of repaired.findings) {
    remark({
      label: labelOf(finding, isGzipCut),
      code: finding.kind,
      message: finding.message,
      offset: finding.offset,
    });
  }
  if (repaired.isBlank) throw new Error(NOTHING_SAVED);
  if (repaired.findings.some((finding) => labelOf(finding, isGzipCut) === 'not repaired')) {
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
  { input, run }: Pick<Opened, 'input' | 'run'>,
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

async function visitPngs(
  { input, run }: Opened,
  settings: TransformSettings,
  visitor: Visitor,
  remark: Visitor['remark'],
): Promise<void> {
  const pngs = new Unpacked(input, settings.mode, (report) => readPngs(input, report, settings.maxBytes));
  try {
    await visitEach({ input: pngs.input, run: (steps) => run(pngs.through(steps)) }, settings, visitor, remark);
  } finally {
    pngs.close();
    for (const warning of pngs.takeWarnings()) remark({ label: 'warning', ...warning });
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
  const causesOf = async (): Promise<Finding[]> => (findsCause ? findCauses(opened, settings, [...codes]) : []);
  try {
    const isPng = visitor.makesPicture && (await opened.run(startsAsPng(opened.input)));
    const bytes = repairs && !isPng ? await repairInput(opened, settings, visitor) : undefined;
    if (isPng || bytes) findsCause = false;
    if (isPng) await visitPngs(opened, settings, visitor, remark);
    else await visitEach(bytes ? await openInput({ source: bytes }, settings) : opened, settings, visitor, remark);
    const causes = codes.size > 0 ? await causesOf() : [];
    if (causes.length > 0) last = { label: 'note', message: '', ...last, causes };
  } catch (error) {
    if (error instanceof PnmError && error.code !== 'LIMIT_EXCEEDED') {
      codes.add(error.code);
      if (repairs) error.message = withoutAdviceToRepair(error.message);
      Object.assign(error, { causes: await causesOf() });
    }
    throw error;
  } finally {
    await opened.close();
    for (const warning of opened.contents.takeWarnings()) remark({ label: 'warning', ...warning });
    if (last) visitor.remark(last);
  }
}
