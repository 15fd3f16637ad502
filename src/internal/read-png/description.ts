// The chunks that come before a PNG's image data, and say what it means.
import { RECOVER } from '../../faults.js';
import { MAX_DIMENSION } from '../../header/magic.js';
import type { Routine } from '../../streams/input-buffer.js';
import { APPEARANCE_CHECKS, MOST_CHECKED_BYTES } from './appearance.js';
import { BrokenInput, type ChunkReader } from './chunk-reader.js';

export interface Description {
  width: number;
  height: number;
  /** The bits of each stored sample. */
  bits: number;
  /** Stored samples in each pixel. An index into the palette is one. */
  channels: number;
  isInterlaced: boolean;
  /** Red, green and blue for each index. Set only if the pixels are indexes. */
  palette?: Buffer;
  /** The alpha of each index, or else the one colour that is clear. */
  transparency?: Buffer;
  /** For each channel, how many of its bits the original had. */
  significantBits?: Buffer;
}

const HEADER_BYTES = 13;
const MOST_PALETTE_BYTES = 256 * 3;
const PALETTE_TYPE = 3;

/** The colour types, by their number in the header. */
const COLOR_TYPES: Record<number, { channels: number; depths: number[] } | undefined> = {
  0: { channels: 1, depths: [1, 2, 4, 8, 16] },
  2: { channels: 3, depths: [8, 16] },
  3: { channels: 1, depths: [1, 2, 4, 8] },
  4: { channels: 2, depths: [8, 16] },
  6: { channels: 4, depths: [8, 16] },
};

function parseHeader(header: Buffer): Description | undefined {
  const width = header.readUInt32BE(0);
  const height = header.readUInt32BE(4);
  const [bits, colorType, compression, filtering, interlacing] = header.subarray(8);
  const kind = COLOR_TYPES[colorType];
  const hasSize = [width, height].every((side) => side >= 1 && side <= MAX_DIMENSION);
  const hasKnownMethods = compression === 0 && filtering === 0 && interlacing <= 1;
  if (!hasSize || !hasKnownMethods || !kind?.depths.includes(bits)) return undefined;
  return { width, height, bits, channels: kind.channels, isInterlaced: interlacing === 1 };
}

/** Passes a chunk that is not used, and reports it if the picture is the worse for that. */
export function* passChunk(chunks: ChunkReader): Routine<void> {
  const { type, report, position } = chunks;
  if (type === 'fdAT') {
    const remedies = ['for all frames, pipe it through "ffmpeg -i FILE -f image2pipe -c:v png -"', RECOVER];
    report.damage('MORE_IMAGES', 'The PNG is animated, and only its first picture can be read', position, remedies);
  } else if (type === 'tRNS' || type === 'sBIT') {
    report.warn('NONSTANDARD', `The PNG has a ${type} chunk that is out of place or of the wrong size`, position);
  } else if (type === 'IDAT') {
    report.warn('NONSTANDARD', 'The PNG has an IDAT chunk apart from the others, after its last row', position);
  } else if (Object.hasOwn(APPEARANCE_CHECKS, type)) {
    const what = APPEARANCE_CHECKS[type](yield* chunks.readBody(MOST_CHECKED_BYTES));
    if (what) report.warn('NONSTANDARD', what, position);
  } else if (!chunks.isOptional && type !== 'PLTE') {
    throw new BrokenInput(`has a ${type} chunk that cannot be read here, and must not be passed over`);
  }
  yield* chunks.close();
}

/** Undefined if the chunk is optional and has a wrong CRC. */
function* readChecked(chunks: ChunkReader): Routine<Buffer | undefined> {
  const body = yield* chunks.readBody();
  const isSound = yield* chunks.close();
  return isSound || !chunks.isOptional ? body : undefined;
}

/** Reads from after the signature until the first chunk of image data has been opened. */
export function* readDescription(chunks: ChunkReader): Routine<Description> {
  const { report, position } = chunks;
  yield* chunks.open();
  const header = chunks.type === 'IHDR' && chunks.left === HEADER_BYTES ? yield* readChecked(chunks) : undefined;
  if (!header) return report.fail('BAD_HEADER', 'The PNG does not begin with its header', position);
  const png = parseHeader(header);
  if (!png) return report.fail('BAD_HEADER', 'The header of the PNG has values that PNG does not allow', position);

  const isIndexed = header[9] === PALETTE_TYPE;
  const hasAlpha = png.channels % 2 === 0;
  for (yield* chunks.open(); chunks.type !== 'IDAT'; yield* chunks.open()) {
    const { left } = chunks;
    const type: string = chunks.type;
    const fitsTransparency = isIndexed ? left <= 256 : !hasAlpha && left === png.channels * 2;
    if (type === 'IEND') throw new BrokenInput('has no image data');
    if (type === 'PLTE' && isIndexed && left <= MOST_PALETTE_BYTES) png.palette = yield* readChecked(chunks);
    else if (type === 'tRNS' && fitsTransparency) png.transparency = yield* readChecked(chunks);
    else if (type === 'sBIT' && left === (isIndexed ? 3 : png.channels))
      png.significantBits = yield* readChecked(chunks);
    else yield* passChunk(chunks);
  }
  const paletteBytes = png.palette?.length ?? 0;
  if (isIndexed && (paletteBytes === 0 || paletteBytes % 3 !== 0)) {
    report.fail('BAD_HEADER', 'The pixels of the PNG are indexes, but it has no whole palette', chunks.position);
  }
  return png;
}
