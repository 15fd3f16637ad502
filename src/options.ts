import { isSamples, kindOf, type SampleSize } from './arrays.js';
import type { DecodeOptions, Samples } from './types.js';

/** All that decides the length and the kind of an output's array. */
export interface OutputForm {
  width: number;
  height: number;
  channels: number;
  size: SampleSize;
}

/** Gives the array for an output, or undefined to have a new one allocated. */
export type LendOutput = (form: OutputForm) => Samples | undefined;

/** Options, checked, with every default filled in. Only a run of many files sets `lendOutput`. */
export type Settings = Required<Omit<DecodeOptions, 'into'>> & { into: Samples | undefined; lendOutput?: LendOutput };

const TYPES = ['stored', 'uint8', 'uint16', 'float32'] as const;
const COLORS = ['stored', 'gray', 'rgb', 'rgba'] as const;
const MODES = ['default', 'strict', 'recover'] as const;
export const BYTE_ORDERS = ['stored', 'little', 'big'] as const;
export const ROW_ORDERS = ['stored', 'top-first', 'bottom-first'] as const;
export const BOOLEANS = [false, true];
/** The options that only the calls that transform take, in the order in which they apply. */
export const TRANSFORM_OPTIONS = [
  'crop',
  'range',
  'noData',
  'resize',
  'mirror',
  'background',
  'maxval',
  'normalize',
] as const;

/** Throws unless the value is one of the choices, or was not given. */
export function oneOf<Choice>(name: string, value: Choice | undefined, choices: readonly Choice[]): Choice | undefined {
  if (value === undefined || choices.includes(value)) return value;
  throw new TypeError(`${name} must be one of ${choices.join(', ')}; got ${String(value)}`);
}

export function wholeNumber(name: string, value: unknown, lowest: number, highest: number = Infinity): number {
  if (typeof value !== 'number') throw new TypeError(`${name} must be a number; got ${kindOf(value)}`);
  if (value >= lowest && value <= highest && Math.floor(value) === value) return value;
  throw new RangeError(`${name} must be a whole number from ${lowest} to ${highest}; got ${value}`);
}

export function checkSamples(name: string, value: unknown): Samples {
  if (isSamples(value)) return value;
  throw new TypeError(`${name} must be a Uint8Array, Uint16Array or Float32Array; got ${kindOf(value)}`);
}

export function checkObject<Value>(name: string, value: Value): Value {
  if (value && typeof value === 'object') return value;
  throw new TypeError(`${name} must be an object; got ${kindOf(value)}`);
}

/** Checks the options that every call has, and takes no notice of any others. */
export function readCommonSettings(options: DecodeOptions = {}): Settings {
  const { into, maxBytes = 2 ** 30, maxHeaderBytes = 2 ** 20 } = checkObject('options', options);
  return {
    type: oneOf('type', options.type, TYPES) ?? 'stored',
    color: oneOf('color', options.color, COLORS) ?? 'stored',
    planar: oneOf('planar', options.planar, BOOLEANS) ?? false,
    into: into === undefined ? undefined : checkSamples('into', into),
    copy: oneOf('copy', options.copy, BOOLEANS) ?? true,
    mode: oneOf('mode', options.mode, MODES) ?? 'default',
    byteOrder: oneOf('byteOrder', options.byteOrder, BYTE_ORDERS) ?? 'stored',
    rowOrder: oneOf('rowOrder', options.rowOrder, ROW_ORDERS) ?? 'stored',
    maxBytes: wholeNumber('maxBytes', maxBytes, 0),
    maxHeaderBytes: wholeNumber('maxHeaderBytes', maxHeaderBytes, 0),
  };
}

/** False for a transform option that is left out, and for `mirror: false`. */
export function asksForWork(option: unknown): boolean {
  return option !== undefined && option !== false;
}

/**
 * For calls that do not transform. It refuses the options of `transform`, so that none is ignored in silence, and names
 * the call to use `instead`.
 */
export function readSettings(options: DecodeOptions = {}, instead: string = 'transform'): Settings {
  const settings = readCommonSettings(options);
  for (const name of TRANSFORM_OPTIONS) {
    if (name in options && asksForWork(Reflect.get(options, name))) {
      throw new TypeError(`This call cannot do ${name}; use ${instead}`);
    }
  }
  return settings;
}

/** For calls that give many images. `transformFrom` reads to the end, which a live feed never reaches. */
export const TRANSFORM_EACH = 'transform on each image';
