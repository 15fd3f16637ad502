import { isSamples, kindOf, type SampleSize } from './arrays.js';
import { showText } from './errors.js';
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

export const ENCODE_OPTIONS = ['format', 'plain', 'comments'] as const;

export const OPTION_NAMES: readonly string[] = [
  ...TRANSFORM_OPTIONS,
  ...['type', 'color', 'planar', 'into', 'copy', 'mode', 'byteOrder', 'rowOrder', 'maxBytes', 'maxHeaderBytes'],
  ...ENCODE_OPTIONS,
  ...['signal', 'threads', 'readAhead', 'reuse', 'map', 'batchSize', 'onError'],
  ...['inputBytes', 'outputBytes', 'close'],
];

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

/** Throws for a key that is none of the `names`. `prefix` is what the error puts before the key. */
export function checkNames(options: object, names: readonly string[], prefix: string = ''): void {
  for (const name of Object.keys(options)) {
    if (names.includes(name) || Reflect.get(options, name) === undefined) continue;
    const remedy = prefix ? `use one of ${names.join(', ')}` : 'check its spelling';
    throw new TypeError(`There is no option ${showText(prefix + name)}; ${remedy}`);
  }
}

/** False for an option that is left out, and for a value that leaves everything as it is. */
export function asksForWork(option: unknown): boolean {
  return option !== undefined && option !== false && option !== 'stored';
}

/** Throws if one of these options, which would change the call's result, is given. `instead` is the call that has them. */
export function refuseOptions(options: object, names: readonly string[], instead: string): void {
  for (const name of names) {
    if (name in options && asksForWork(Reflect.get(options, name))) {
      throw new TypeError(`This call cannot do ${name}; use ${instead}`);
    }
  }
}

/** Throws for an option that no call knows. Those of other calls pass, so that one object can serve several. */
export function checkOptions<Options extends object>(options: Options): Options {
  checkNames(checkObject('options', options), OPTION_NAMES);
  return options;
}

/** Checks the decode options. The caller refuses any others that it cannot do. */
export function readCommonSettings(options: DecodeOptions = {}): Settings {
  const { into, maxBytes = 2 ** 30, maxHeaderBytes = 2 ** 20 } = checkOptions(options);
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

/** For calls that do not transform. `instead` is the call to use for that. */
export function readSettings(options: DecodeOptions = {}, instead: string = 'transform'): Settings {
  const settings = readCommonSettings(options);
  refuseOptions(options, TRANSFORM_OPTIONS, instead);
  refuseMap(options);
  return settings;
}

export function refuseMap(options: object): void {
  refuseOptions(options, ['map'], 'decodeFiles');
}

/** For calls that take an image's samples as they are. */
export function refuseChanges(options: object): void {
  refuseOptions(options, ['type', 'color', ...TRANSFORM_OPTIONS], 'transform first');
  refuseMap(options);
}

/** For calls that give many images. `transformFrom` reads to the end, which a live feed never reaches. */
export const TRANSFORM_EACH = 'transform on each image';
