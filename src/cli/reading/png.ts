import { inflateSync } from 'node:zlib';
import type { DecodedPng } from 'fast-png';
import { joined } from '../../arrays.js';
import { encode } from '../../encode/encode.js';
import { PnmError } from '../../errors.js';
import { SIGNATURE } from '../../png/chunks.js';
import { crc32 } from '../../png/crc.js';
import type { InputBuffer, Steps } from '../../streams/input-buffer.js';
import type { ImageLike } from '../../types.js';
import { unpackPng } from './packed-png.js';

/** For each colour type. */
const STORED_CHANNELS = [1, 0, 3, 1, 2, 0, 4];
const PALETTE_TYPE = 3;
/** All that fast-png is given: it would inflate some of the others with no limit. */
const NEEDED_CHUNKS = ['IHDR', 'PLTE', 'IDAT', 'IEND'];

export function* startsAsPng(input: InputBuffer): Steps<boolean> {
  if (!(yield* input.fill(1)) || input.bytes[0] !== SIGNATURE[0]) return false;
  yield* input.peek(SIGNATURE.length);
  return SIGNATURE.every((byte, index) => input.bytes[index] === byte);
}

function chunksOf(file: Buffer): { type: string; whole: Buffer; body: Buffer }[] {
  const chunks = [];
  for (let at = SIGNATURE.length; chunks.at(-1)?.type !== 'IEND'; ) {
    const end = at + 12 + (at + 4 <= file.length ? file.readUInt32BE(at) : 0);
    if (end > file.length) throw new PnmError('TRUNCATED', 'The PNG is cut short', file.length);
    if (crc32(file.subarray(at + 4, end - 4)) >>> 0 !== file.readUInt32BE(end - 4))
      throw new Error(`The PNG has a wrong CRC at byte ${end - 4}`);
    chunks.push({
      type: file.toString('latin1', at + 4, at + 8),
      whole: file.subarray(at, end),
      body: file.subarray(at + 8, end - 4),
    });
    at = end;
  }
  return chunks;
}

/** One number a sample, with the palette or the transparent colour worked in. `bodyOf` gives a chunk's contents. */
function toImage(
  { width, height, depth, channels, data }: Omit<DecodedPng, 'text'>,
  bodyOf: (type: string) => Buffer | undefined,
): ImageLike {
  const palette = bodyOf('IHDR')?.[9] === PALETTE_TYPE ? bodyOf('PLTE') : undefined;
  const transparency = channels % 2 ? bodyOf('tRNS') : undefined;
  const colors = palette ? 3 : channels;
  const bits = palette ? 8 : depth;
  const significant = [...(bodyOf('sBIT') ?? [])];
  // As pngtopam does, where all channels agree.
  const shift =
    significant[0] < bits && significant.every((count) => count && count === significant[0])
      ? bits - significant[0]
      : 0;
  const maxval = 2 ** (bits - shift) - 1;
  const image = { width, height, channels: transparency ? colors + 1 : colors, maxval, data };
  if (!palette && !transparency && !shift) return image;

  const samples = new (maxval > 255 ? Uint16Array : Uint8Array)(width * height * image.channels);
  for (let pixel = 0, to = 0; pixel < width * height; pixel++) {
    const first = data[pixel * channels];
    let isClear = transparency !== undefined;
    for (let channel = 0; channel < colors; channel++) {
      const sample = palette ? palette[first * 3 + channel] : channel ? data[pixel * channels + channel] : first;
      isClear &&= !palette && sample === transparency?.readUInt16BE(channel * 2);
      samples[to++] = sample >> shift;
    }
    if (transparency) samples[to++] = palette ? (transparency[first] ?? 255) >> shift : isClear ? 0 : maxval;
  }
  return { ...image, data: samples };
}

/** A PNG file as a Netpbm one. Its size, and what its data inflates to, are held to the limit first. */
export async function pngToPam(bytes: Uint8Array, maxBytes: number): Promise<Uint8Array> {
  const chunks = chunksOf(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  const bodyOf = (wanted: string): Buffer | undefined => chunks.find(({ type }) => type === wanted)?.body;
  const header = chunks[0].body;
  if (chunks.findLastIndex(({ type }) => type === 'IHDR') || header.length !== 13) {
    throw new PnmError('BAD_HEADER', 'The PNG does not begin with its one header', SIGNATURE.length);
  }
  const width = header.readUInt32BE(0);
  const height = header.readUInt32BE(4);
  const depth = header[8];
  const colorType = header[9];
  const colors = colorType === PALETTE_TYPE ? 3 : STORED_CHANNELS[colorType];
  const channels = bodyOf('tRNS') ? colors + 1 : colors;
  const size = width * height * channels * Math.ceil(depth / 8);
  if (size > maxBytes) {
    throw new PnmError(
      'LIMIT_EXCEEDED',
      `${width}x${height} pixels of PNG need ${size} bytes, more than maxBytes (${maxBytes}); raise it`,
      16,
    );
  }
  const { decode } = await import('fast-png');
  try {
    const packed = joined(chunks.filter(({ type }) => type === 'IDAT').map(({ body }) => body));
    // Each row has a filter byte, and interlacing makes nearly twice the rows.
    const data = inflateSync(packed, { maxOutputLength: size + height * 4 + 16 });
    if (depth < 8)
      return encode(
        toImage({ width, height, depth: depth as 1, channels: 1, data: unpackPng(header, data, decode) }, bodyOf),
      );
    const needed = chunks.filter(({ type }) => NEEDED_CHUNKS.includes(type)).map(({ whole }) => whole);
    if (data.length <= (width * height * STORED_CHANNELS[colorType] * depth) / 8) throw new Error('rows are missing');
    return encode(toImage(decode(joined([Uint8Array.from(SIGNATURE), ...needed])), bodyOf));
  } catch (error) {
    const isBomb = (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE';
    throw new Error(
      `The PNG cannot be read: ${isBomb ? 'it inflates to more than its pixels need' : (error as Error).message}`,
    );
  }
}
