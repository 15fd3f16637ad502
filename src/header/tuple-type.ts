// What a tuple type says about the channels.
import type { SampleSize } from '../arrays.js';
import type { Shape } from '../types.js';
import { FLOAT } from '../wasm/constants.js';

export const CMYK_COLORS = 4;

/** How many leading channels are colour (1 gray, 3 RGB, 4 CMYK), and whether alpha follows them. */
export interface Meaning {
  colors: number;
  alpha: boolean;
}

type Tuple = Pick<Shape, 'tupleType' | 'channels'>;

const KNOWN_TYPE = /^(BLACKANDWHITE|GRAYSCALE|RGB|CMYK)(_ALPHA)?/;
const COLORS: Record<string, number> = { BLACKANDWHITE: 1, GRAYSCALE: 1, RGB: 3, CMYK: CMYK_COLORS };

/** What a tuple type promises, if it begins with a known one, as libjxl's RGB Optional and dcraw's RGBG do. */
function namedMeaning(tupleType: string): Meaning | undefined {
  // These two are the most common by far, and matching a pattern would cost a small image a tenth of its time.
  if (tupleType === 'RGB') return { colors: 3, alpha: false };
  if (tupleType === 'GRAYSCALE') return { colors: 1, alpha: false };
  const match = KNOWN_TYPE.exec(tupleType);
  return match ? { colors: COLORS[match[1]], alpha: match[2] !== undefined } : undefined;
}

/** What the channels that are really there mean, if that can be told. */
export function meaningOf({ tupleType, channels }: Tuple): Meaning | undefined {
  const named = namedMeaning(tupleType);
  if (named && named.colors <= channels) return { colors: named.colors, alpha: named.alpha && named.colors < channels };
  // One channel is gray whatever it is called. With no tuple type, up to four mean what they usually do.
  const mostChannels = tupleType === '' ? 4 : 1;
  if (channels > mostChannels) return undefined;
  return { colors: channels > 2 ? 3 : 1, alpha: channels % 2 === 0 };
}

/** How many channels have a meaning. */
export function channelsOf({ colors, alpha }: Meaning): number {
  return alpha ? colors + 1 : colors;
}

/** Surplus channels are no conflict: libnetpbm checks only for a least depth. */
export function contradictsTupleType({ tupleType, channels, maxval }: Shape): boolean {
  const named = namedMeaning(tupleType);
  // A type that only begins with a known one is the writer's own, and promises nothing.
  if (!named || tupleType.replace(KNOWN_TYPE, '') !== '') return false;
  return channelsOf(named) > channels || (tupleType.startsWith('BLACKANDWHITE') && maxval > 1);
}

/** The index of the alpha channel, if there is one. A tuple type of one's own keeps it last, as PAM advises. */
export function alphaChannel(tuple: Tuple): number | undefined {
  const meaning = meaningOf(tuple);
  if (meaning?.alpha) return meaning.colors;
  const hasSpareChannel = tuple.channels > (meaning?.colors ?? 0);
  return hasSpareChannel && tuple.tupleType.endsWith('_ALPHA') ? tuple.channels - 1 : undefined;
}

/** How many leading channels are colour. Where their meaning is unknown, that is all but alpha. */
export function colorChannels(tuple: Tuple): number {
  return meaningOf(tuple)?.colors ?? alphaChannel(tuple) ?? tuple.channels;
}

/** The tuple type for samples that can lie between black and white. */
export function withGrays(tupleType: string): string {
  return tupleType.startsWith('B') ? tupleType.replace(/^BLACKANDWHITE(?=(_ALPHA)?$)/, 'GRAYSCALE') : tupleType;
}

/** The tuple type after scaling: black and white has maxval 1 only. */
export function scaledTupleType(tupleType: string, maxval: number, size: SampleSize): string {
  return maxval > 1 || size === FLOAT ? withGrays(tupleType) : tupleType;
}
