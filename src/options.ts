import { kindOf, sizeOf } from './arrays.js';
import type { DecodeOptions, Samples } from './types.js';

/** Options, checked, with every default filled in. */
export type Settings = Required<Omit<DecodeOptions, 'into'>> & { into: Samples | undefined };

const TYPES = ['stored', 'uint8', 'uint16', 'float32'] as const;
const COLORS = ['stored', 'gray', 'rgb', 'rgba'] as const;
const MODES = ['default', 'strict', 'recover'] as const;
export const BYTE_ORDERS = ['stored', 'little', 'big'] as const;
export const ROW_ORDERS = ['stored', 'top-first', 'bottom-first'] as const;
const TRANSFORM_OPTIONS = ['crop', 'range', 'resize', 'normalize'];
export const OFF_OR_ON = [false, true];
const ON_OR_OFF = [true, false];

/** The first choice is the default. */
export function oneOf<Choice>(name: string, value: Choice | undefined, choices: readonly Choice[]): Choice {
  if (value === undefined) return choices[0];
  if (choices.includes(value)) return value;
  throw new TypeError(`${name} must be one of ${choices.join(', ')}; got ${String(value)}`);
}

export function wholeNumber(name: string, value: unknown, lowest: number, highest: number = Infinity): number {
  if (typeof value !== 'number') throw new TypeError(`${name} must be a number; got ${kindOf(value)}`);
  if (value >= lowest && value <= highest && Math.floor(value) === value) return value;
  throw new RangeError(`${name} must be a whole number from ${lowest} to ${highest}; got ${value}`);
}

export function checkSamples(name: string, value: unknown): Samples {
  if (sizeOf(value)) return value as Samples;
  throw new TypeError(`${name} must be a Uint8Array, Uint16Array or Float32Array; got ${kindOf(value)}`);
}

export function checkObject<Value>(name: string, value: Value): Value {
  if (value && typeof value === 'object') return value;
  throw new TypeError(`${name} must be an object; got ${kindOf(value)}`);
}

/** Passes over the options of `transform`. */
export function readCommonSettings(options: DecodeOptions = {}): Settings {
  const {
    type,
    color,
    planar,
    into,
    copy,
    mode,
    byteOrder,
    rowOrder,
    maxBytes = 2 ** 30,
    maxHeaderBytes = 2 ** 20,
  } = checkObject('options', options);
  return {
    type: oneOf('type', type, TYPES),
    color: oneOf('color', color, COLORS),
    planar: oneOf('planar', planar, OFF_OR_ON),
    into: into === undefined ? into : checkSamples('into', into),
    copy: oneOf('copy', copy, ON_OR_OFF),
    mode: oneOf('mode', mode, MODES),
    byteOrder: oneOf('byteOrder', byteOrder, BYTE_ORDERS),
    rowOrder: oneOf('rowOrder', rowOrder, ROW_ORDERS),
    maxBytes: wholeNumber('maxBytes', maxBytes, 0),
    maxHeaderBytes: wholeNumber('maxHeaderBytes', maxHeaderBytes, 0),
  };
}

/** For calls that do not transform, so that no option is ignored in silence. */
export function readSettings(options: DecodeOptions = {}): Settings {
  const settings = readCommonSettings(options);
  const { crop, range, resize, normalize } = options as Record<string, unknown>;
  const given = [crop, range, resize, normalize];
  const name = TRANSFORM_OPTIONS.find((_, index) => given[index] !== undefined);
  if (name) throw new TypeError(`This call cannot do ${name}; use transform, or transformFrom for a stream`);
  return settings;
}
