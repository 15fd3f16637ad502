import type { PathLike } from 'node:fs';
import { damages, PnmError } from '../errors.js';
import { readHeader } from '../readers/between-images.js';
import type { RowReader } from '../readers/row-reader.js';
import type { Finding } from '../repair/findings.js';
import type { TransformSettings } from '../transform/options.js';
import type { Drive } from '../transform/row-chunks.js';
import type { Fault, Warning } from '../types.js';
import { Contents, type FileOrStream } from './contents.js';
import { InputFaults, isDeclined } from './input-faults.js';
import { OpenImage } from './open-image.js';
import { type Remark, remarkOf } from './remarks.js';

export interface Visitor {
  image(image: OpenImage): Promise<void>;
  remark(remark: Remark): void;
  /** For a picture: PNG is read too, and recover mode repairs first. */
  makesPicture?: boolean;
  /** The last fault of a file gains its cause. */
  findsCause?: boolean;
  /** It is given an image whose samples may be out of place, beside the error. */
  showsDamage?: boolean;
}

export interface Walked {
  /** How many images the visitor has had whole. */
  images: number;
  /** True if the input has no further image, or in recover mode none that can be read. */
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

function remarkOn({ problem, remedies, offset, code }: Fault & Partial<Warning>): Omit<Remark, 'label'> {
  return { problem, remedies, offset, code };
}

/** One input's walk, and how far it has come. */
interface Walk extends Walked {
  settings: TransformSettings;
  visitor: Visitor;
  faults: InputFaults;
}

/** The repaired bytes of an input, unless it is too large. */
async function repairInput(input: Contents, { settings, visitor: { remark } }: Walk): Promise<Uint8Array | undefined> {
  const bytes = await input.whole();
  if (!bytes) {
    const problem = `The file is larger than --max-bytes (${settings.maxBytes}), so it is read with no repair`;
    remark({ label: 'note', problem });
    return undefined;
  }
  const gzipWarnings = input.takeWarnings();
  const isGzipCut = gzipWarnings.some(({ code }) => code === 'TRUNCATED');
  // What follows junk in gzip data is not read, and so not repaired.
  for (const warning of gzipWarnings)
    remark({
      ...remarkOn(warning),
      label: warning.code === 'TRAILING_DATA' && damages.has(warning) ? 'error' : 'warning',
    });

  const { repairBytes } = await import('../repair/repair.js');
  const { findings, isBlank, bytes: repaired } = repairBytes(bytes, settings, 'salvage');
  // The user has said what such a finding could only guess.
  const guessesOrder = findings.some(({ kind }) => kind === 'BYTE_ORDER' || kind === 'OUT_OF_RANGE');
  if (guessesOrder && settings.byteOrder !== 'stored') return bytes;
  for (const finding of findings) {
    remark({ ...remarkOn(finding), label: labelOf(finding, isGzipCut), index: finding.index, code: finding.kind });
  }
  if (isBlank) throw new Error(NOTHING_SAVED);
  if (findings.some((finding) => labelOf(finding, isGzipCut) === 'not repaired')) {
    remark({ label: 'error', problem: NOT_REPAIRED });
  }
  return repaired;
}

/** Gives the CR LF that nothing can settle as a fault, and leaves the samples to be read as they stand. */
async function passLineEnds(reader: RowReader, run: Drive, faults: InputFaults): Promise<void> {
  try {
    if (reader.raster.endsInCr) await run(reader.prepare(0));
  } catch (error) {
    if (!(error instanceof PnmError) || error.code !== 'CRLF') throw error;
    faults.add('error', error);
  }
}

/** With `isUnrepaired`, recover mode reads Netpbm bytes that `repair` has not seen, and can mend no length. */
async function visitEach(input: Contents, walk: Walk, isUnrepaired: boolean): Promise<void> {
  const { settings, visitor, faults } = walk;
  const { bytes, run } = input;
  let hasMore = true;
  for (let index = 0; hasMore; index++) {
    if (input.isStream || !visitor.findsCause) faults.flush();
    faults.index = index;
    // What has gone by on a pipe cannot be read again with another flag.
    if (input.isStream && index > 0) faults.advisesRepair = false;
    // If this header is bad, the images before it are still worth having.
    walk.isUsable = settings.mode === 'recover' && index > 0;
    const reader = await run(readHeader(bytes, settings));
    walk.isUsable = false;
    const { raster } = reader;
    try {
      if (visitor.showsDamage) await passLineEnds(reader, run, faults);
      await visitor.image(new OpenImage(index, reader, run, settings));
      if (visitor.makesPicture && index === 0 && raster.brokeAfter === 0) throw new Error(NOTHING_SAVED);
      hasMore = await run(reader.leave('all'));
      walk.images++;
      if (raster.report.warningOf('TRAILING_DATA')) await input.verify();
    } finally {
      for (const warning of raster.report.warnings) {
        // What follows the place where a raster broke off is the rest of that raster.
        if (reader.broken && warning.code === 'TRAILING_DATA') continue;
        const isMisread = isUnrepaired && (warning.code === 'TRAILING_DATA' || warning.code === 'CRLF');
        if (visitor.makesPicture && !isMisread) faults.add('warning', warning);
        else faults.addAsByDefault(warning);
      }
    }
  }
  walk.isUsable = true;
}

/** Gives what made it fail, if anything did. */
async function visitInput(input: Contents, walk: Walk): Promise<unknown> {
  const { settings, visitor, faults } = walk;
  const repairs = visitor.makesPicture && settings.mode === 'recover';
  let findsCause = visitor.findsCause;
  let failure: unknown;
  if (repairs) faults.advisesRepair = false;
  try {
    const isPng = visitor.makesPicture && (await input.unpackPng());
    const repaired = repairs && !isPng ? await repairInput(input, walk) : undefined;
    if (isPng || repaired) findsCause = false;
    const contents = repaired ? await Contents.open({ source: repaired }, settings) : input;
    await visitEach(contents, walk, Boolean(repairs && !isPng && !repaired));
  } catch (error) {
    failure = error;
  }
  for (const warning of input.takeWarnings()) faults.add('warning', warning);
  if (failure instanceof PnmError) faults.add('error', failure);
  const isAboutBytes = failure instanceof PnmError ? failure.code !== 'LIMIT_EXCEEDED' : !failure;
  if (findsCause && isAboutBytes && !faults.isEmpty) {
    // What cannot be read has its error already.
    const bytes = await input.wholeAgain().catch(() => undefined);
    if (bytes) await faults.diagnose(bytes, settings);
  }
  return failure;
}

/** Goes through the images of a file or stream as `decodeAll` would, holding a few rows at a time. */
export async function walkImages(origin: FileOrStream, settings: TransformSettings, visitor: Visitor): Promise<Walked> {
  const faults = new InputFaults(visitor.remark);
  const walk: Walk = { settings, visitor, faults, images: 0, isUsable: false };
  const input = await Contents.open(origin, settings);
  const error = await visitInput(input, walk).finally(() => input.close());
  faults.flush();
  if (error && !(error instanceof PnmError)) visitor.remark({ ...remarkOf(error), index: faults.index });
  return walk;
}

/** True if a file begins with the header of an image, Netpbm or PNG. */
export async function beginsWithImage(path: PathLike, settings: TransformSettings): Promise<boolean> {
  let input: Contents | undefined;
  try {
    input = await Contents.open({ path }, settings);
    await input.unpackPng();
    await input.run(readHeader(input.bytes, settings));
    return true;
  } catch {
    return false;
  } finally {
    await input?.close();
  }
}
