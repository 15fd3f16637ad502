import type { SampleSize } from '../arrays.js';
import { showText } from '../errors.js';
import { fault, misfit, WRITE_PAM } from '../faults.js';
import { CMYK_COLORS, channelsOf, type Meaning, meaningOf } from '../header/tuple-type.js';
import type { Color, Fault, Shape } from '../types.js';
import { FLOAT } from '../wasm/constants.js';

/** How a PNG holds an image. */
export interface PngFormat {
  /** What makes the image's channels the PNG's. */
  color: Color;
  channels: number;
  /** The bits of each sample. */
  bits: number;
  /** The bits that the image really has, where its maxval is 2^k - 1. */
  significantBits: number;
}

/** The depths below 8 bits, which only gray can have. */
const PACKED_BITS = [1, 2, 4];

/** Why PNG cannot hold these channels, if it cannot. */
export function pngMisfit(shape: Shape): Fault | undefined {
  const meaning = meaningOf(shape);
  if (meaning && channelsOf(meaning) >= shape.channels) return undefined;
  const problem = `PNG cannot hold ${shape.channels} channels with tuple type ${showText(shape.tupleType)}`;
  return meaning ? fault(problem, WRITE_PAM, { action: 'choose channels' }) : fault(problem, WRITE_PAM);
}

/** The narrowest format that loses nothing. */
export function chooseFormat(shape: Shape, size: SampleSize): PngFormat {
  const what = pngMisfit(shape);
  if (what) throw misfit(what);
  const meaning = meaningOf(shape) as Meaning;
  const maxval = size === FLOAT ? 65535 : shape.maxval;
  const fullBits = maxval > 255 ? 16 : 8;
  if (meaning.colors === CMYK_COLORS) {
    // The inks are multiplied out after scaling, which fills all bits.
    const channels = meaning.alpha ? 4 : 3;
    return { color: meaning.alpha ? 'rgba' : 'rgb', channels, bits: fullBits, significantBits: fullBits };
  }
  const { channels } = shape;
  const ownBits = Math.log2(maxval + 1);
  const bits = channels === 1 && PACKED_BITS.includes(ownBits) ? ownBits : fullBits;
  return { color: 'stored', channels, bits, significantBits: Number.isInteger(ownBits) ? ownBits : bits };
}

/**
 * The maxval to which a pipeline must round these samples, so that a PNG holds them with no second rounding. A maxval
 * of 2^k - 1 can stay, because the PNG records it.
 */
export function pngMaxval(shape: Shape, size: SampleSize): number {
  return 2 ** chooseFormat(shape, size).significantBits - 1;
}
