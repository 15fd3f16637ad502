// The chunks that say how a picture is to be shown. We give samples as they are stored, so these can only be warned of.
import { inflateSync } from 'node:zlib';
import { fault } from '../../faults.js';
import type { Fault } from '../../types.js';

/** No more of such a chunk is looked at, and no more of a profile inflated. */
export const MOST_CHECKED_BYTES = 0x100000;

const ORIENTATION_TAG = 0x0112;
/** Both in a TIFF directory and in a profile's table of tags. */
const ENTRY_BYTES = 12;

/** The body is a TIFF header and its directories. 1 is upright. */
function orientationOf(exif: Buffer): number {
  const view = new DataView(exif.buffer, exif.byteOffset, exif.length);
  const isLittleEndian = exif.toString('latin1', 0, 2) === 'II';
  const directory = view.getUint32(4, isLittleEndian);
  for (let index = 0; index < view.getUint16(directory, isLittleEndian); index++) {
    const entry = directory + 2 + index * ENTRY_BYTES;
    if (view.getUint16(entry, isLittleEndian) === ORIENTATION_TAG) return view.getUint16(entry + 8, isLittleEndian);
  }
  return 1;
}

const TAG_TABLE = 128;
/** The X, Y and Z of sRGB's red, green and blue, as a profile has them: under D50. */
const SRGB_PRIMARIES = { rXYZ: [0.436, 0.222, 0.014], gXYZ: [0.385, 0.717, 0.097], bXYZ: [0.143, 0.061, 0.714] };
/** The light that sRGB gives for half of maxval. */
const SRGB_MIDDLE = 0.214;
/** It lets a plain gamma of 2.2 pass. Display P3's red is 0.08 off, and a gamma of 1.8 is 0.07 off. */
const TOLERANCE = 0.01;

function tagsOf(profile: Buffer): Map<string, Buffer> {
  const tags = new Map<string, Buffer>();
  for (let index = 0; index < profile.readUInt32BE(TAG_TABLE); index++) {
    const entry = TAG_TABLE + 4 + index * ENTRY_BYTES;
    tags.set(profile.toString('latin1', entry, entry + 4), profile.subarray(profile.readUInt32BE(entry + 4)));
  }
  return tags;
}

function fixedPointAt(tag: Buffer, at: number): number {
  return tag.readInt32BE(at) / 0x10000;
}

/** The light that a tone curve gives for half of maxval. It is a formula, a gamma, or a table. */
function middleOf(curve: Buffer): number {
  if (curve.toString('latin1', 0, 4) === 'para') {
    const isPlainGamma = curve.readUInt16BE(8) === 0;
    const base = isPlainGamma ? 0.5 : fixedPointAt(curve, 16) / 2 + fixedPointAt(curve, 20);
    return base ** fixedPointAt(curve, 12);
  }
  const count = curve.readUInt32BE(8);
  if (count < 2) return count === 0 ? 0.5 : 0.5 ** (curve.readUInt16BE(12) / 256);
  const valueAt = (index: number): number => curve.readUInt16BE(12 + index * 2) / 0xffff;
  return (valueAt((count - 1) >> 1) + valueAt(count >> 1)) / 2;
}

/** The body is a name, a zero, a byte for the method, and the deflated profile. A name proves nothing. */
function isSrgbProfile(body: Buffer): boolean {
  const tags = tagsOf(inflateSync(body.subarray(body.indexOf(0) + 2), { maxOutputLength: MOST_CHECKED_BYTES }));
  const isNear = (value: number, expected: number): boolean => Math.abs(value - expected) <= TOLERANCE;
  const hasCurve = (name: string): boolean => {
    const curve = tags.get(name);
    return curve !== undefined && isNear(middleOf(curve), SRGB_MIDDLE);
  };
  const hasPrimaries = Object.entries(SRGB_PRIMARIES).every(([name, expected]) => {
    const tag = tags.get(name);
    return tag && expected.every((value, index) => isNear(fixedPointAt(tag, 8 + index * 4), value));
  });
  return hasCurve('kTRC') || (hasPrimaries && ['rTRC', 'gTRC', 'bTRC'].every(hasCurve));
}

/** The primaries of BT.709, with its curve, which is Netpbm's, or with that of sRGB; and the full range. */
function isUsualSpace([primaries, curve, , isFullRange]: Buffer): boolean {
  return primaries === 1 && (curve === 1 || curve === 13) && isFullRange === 1;
}

/** Undefined where the chunk is not what its type says. */
function tryReading<Value>(read: (body: Buffer) => Value, body: Buffer): Value | undefined {
  try {
    return read(body);
  } catch {
    return undefined;
  }
}

function otherColors(type: string): Fault {
  const problem = `The PNG's ${type} chunk gives colours other than sRGB, and is not applied, so they will look different`;
  return fault(problem, 'convert it to sRGB first');
}

/** For each type of chunk: what is lost with this body, if anything is. */
export const APPEARANCE_CHECKS: Record<string, (body: Buffer) => Fault | undefined> = {
  eXIf(body) {
    const orientation = tryReading(orientationOf, body) ?? 1;
    if (orientation < 2 || orientation > 8) return undefined;
    const problem = `The PNG's eXIf chunk has orientation ${orientation}, which is not applied, so the picture is turned or mirrored`;
    return fault(problem, 'apply it first, as "magick FILE -auto-orient" does');
  },
  iCCP: (body) => (tryReading(isSrgbProfile, body) ? undefined : otherColors('iCCP')),
  cICP: (body) => (isUsualSpace(body) ? undefined : otherColors('cICP')),
};
