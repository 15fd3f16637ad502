import { type Finding, PnmError, repairBytes } from '../../internal/faults.js';
import { Contents, type FileOrStream, leaveImage, type RowReader, readHeader } from '../../internal/files.js';
import type { Header, TransformSettings } from '../../internal/pictures.js';
import type { Drive } from '../../internal/writing.js';
import { type Remark, remarkOf } from '../reporter.js';
import { describeFault } from '../text.js';
import { InputFaults, isDeclined } from './faults.js';
import { refuseLaterImages } from './later-images.js';

/** An image whose header has been read. */
export interface Visit {
  header: Header;
  /** From 0. */
  index: number;
  reader: RowReader;
  run: Drive;
}

export interface Visitor {
  image(visit: Visit): Promise<void>;
  remark(remark: Remark): void;
  /** For a picture: PNG is read too, and recover mode repairs first. */
  makesPicture?: boolean;
  /** The last fault of a file gains its cause. */
  findsCause?: boolean;
}

export interface Visited {
  /** How many images the visitor has had whole. */
  images: number;
  /** Those are all that the input has, or with `--recover` all that can be had. */
  isUsable: boolean;
}

const NOTHING_SAVED = 'Not one sample could be saved, so there is no picture';

const NOT_REPAIRED = 'The file could not be repaired, so any picture that is made of it may be wrong';

function labelOf(finding: Finding, isGzipCut: boolean): Remark['label'] {
  if (finding.fixed) return finding.guess ? 'guessed' : 'repaired';
  // Then it is no guess that the end is missing, whatever the picture looks like.
  if (finding.kind === 'TRUNCATED' && isGzipCut) return 'warning';
  return isDeclined(finding) ? 'not repaired' : 'warning';
}

/** The repaired bytes of an input, unless it is too large. */
async function repairInput(
  input: Contents,
  settings: TransformSettings,
  { remark }: Visitor,
): Promise<Uint8Array | undefined> {
  const bytes = await input.whole();
  if (!bytes) {
    const message = `The file is larger than --max-bytes (${settings.maxBytes}), so it is read with no repair`;
    remark({ label: 'note', message });
    return undefined;
  }
  const gzipWarnings = input.takeWarnings();
  const isGzipCut = gzipWarnings.some(({ code }) => code === 'TRUNCATED');
  for (const warning of gzipWarnings) remark({ ...warning, label: 'warning', message: describeFault(warning) });

  const { findings, isBlank, bytes: repaired } = repairBytes(bytes, settings, 'salvage');
  // The user has said what such a finding could only guess.
  const guessesOrder = findings.some(({ kind }) => kind === 'BYTE_ORDER' || kind === 'OUT_OF_RANGE');
  if (guessesOrder && settings.byteOrder !== 'stored') return bytes;
  for (const finding of findings) {
    const { kind: code, index, offset } = finding;
    remark({ label: labelOf(finding, isGzipCut), index, code, offset, message: describeFault(finding) });
  }
  if (isBlank) throw new Error(NOTHING_SAVED);
  if (findings.some((finding) => labelOf(finding, isGzipCut) === 'not repaired')) {
    remark({ label: 'error', message: NOT_REPAIRED });
  }
  return repaired;
}

async function visitEach(
  input: Contents,
  settings: TransformSettings,
  visitor: Visitor,
  faults: InputFaults,
  visited: Visited,
): Promise<void> {
  const { bytes, run } = input;
  let hasMore = true;
  for (let index = 0; hasMore; index++) {
    if (input.isStream || !visitor.findsCause) faults.flush();
    faults.index = index;
    // What has gone by on a pipe cannot be read again with another flag.
    if (input.isStream && index > 0) faults.advisesRepair = false;
    // If this header is bad, the images before it are still worth having.
    visited.isUsable = settings.mode === 'recover' && index > 0;
    const reader = await run(readHeader(bytes, settings));
    visited.isUsable = false;
    const { raster } = reader;
    try {
      await visitor.image({ header: raster.header, index, reader, run });
      if (visitor.makesPicture && index === 0 && raster.brokeAfter === 0) throw new Error(NOTHING_SAVED);
      hasMore = await run(leaveImage(reader));
      visited.images++;
      if (raster.report.warningOf('TRAILING_DATA') && !hasMore) {
        if (!reader.broken) await run(refuseLaterImages(reader, settings));
        await input.verify();
      }
    } finally {
      for (const warning of raster.report.warnings) {
        // What follows the place where a raster broke off is the rest of that raster.
        if (reader.broken && warning.code === 'TRAILING_DATA') continue;
        if (visitor.makesPicture) faults.add('warning', warning);
        else faults.addAsByDefault(warning);
      }
    }
  }
  visited.isUsable = true;
}

/** Gives what made it fail, if anything did. */
async function visitInput(
  input: Contents,
  settings: TransformSettings,
  visitor: Visitor,
  faults: InputFaults,
  visited: Visited,
): Promise<unknown> {
  const repairs = visitor.makesPicture && settings.mode === 'recover';
  let findsCause = visitor.findsCause;
  let failure: unknown;
  if (repairs) faults.advisesRepair = false;
  try {
    const isPng = visitor.makesPicture && (await input.unpackPng());
    const repaired = repairs && !isPng ? await repairInput(input, settings, visitor) : undefined;
    if (isPng || repaired) findsCause = false;
    await visitEach(
      repaired ? await Contents.open({ source: repaired }, settings) : input,
      settings,
      visitor,
      faults,
      visited,
    );
  } catch (error) {
    failure = error;
  }
  for (const warning of input.takeWarnings()) faults.add('warning', warning);
  if (failure instanceof PnmError) faults.add('error', failure);
  const isAboutBytes = failure instanceof PnmError ? failure.code !== 'LIMIT_EXCEEDED' : !failure;
  if (findsCause && isAboutBytes && !faults.isEmpty) {
    // What cannot be read has its error already.
    const bytes = await input.wholeAgain().catch(() => undefined);
    if (bytes) faults.diagnose(bytes, settings);
  }
  return failure;
}

/**
 * Goes through the images of a file or stream as `decodeAll` would, holding a few rows at a time. If it has to stop, the
 * visitor is told why.
 */
export async function visitImages(
  origin: FileOrStream,
  settings: TransformSettings,
  visitor: Visitor,
): Promise<Visited> {
  const visited = { images: 0, isUsable: false };
  const faults = new InputFaults(visitor.remark);
  const input = await Contents.open(origin, settings);
  const failure = await visitInput(input, settings, visitor, faults, visited).finally(() => input.close());
  faults.flush();
  if (failure && !(failure instanceof PnmError)) visitor.remark({ ...remarkOf(failure), index: faults.index });
  return visited;
}
