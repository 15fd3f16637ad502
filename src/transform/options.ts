import { kindOf } from '../arrays.js';
import { MAX_DIMENSION } from '../header/magic.js';
import {
  asksForWork,
  BOOLEANS,
  checkNames,
  checkObject,
  oneOf,
  readCommonSettings,
  refuseMap,
  type Settings,
  TRANSFORM_OPTIONS,
  wholeNumber,
} from '../options.js';
import type { Normalize, Region, Resize, TransformOptions } from './public-types.js';
import type { Range } from './range.js';
import { filterNames, hasNegativeWeights } from './resize/filters.js';

/** How each option is checked and copied. The compiler holds this to the list of their names. */
const READERS = {
  crop: readCrop,
  range: readRange,
  noData: readNoData,
  resize: readResize,
  mirror: (mirror: boolean): boolean | undefined => oneOf('mirror', mirror, BOOLEANS),
  background: readBackground,
  maxval: (maxval: number): number => wholeNumber('maxval', maxval, 1, 65535),
  normalize: readNormalize,
} satisfies Record<(typeof TRANSFORM_OPTIONS)[number], unknown>;

type CheckedOptions = { [Name in keyof typeof READERS]?: ReturnType<(typeof READERS)[Name]> };

/** Checked copies of the options: plain data, which can cross threads. */
export interface TransformSettings extends Settings, CheckedOptions {}

export const FITS = ['fill', 'inside', 'cover', 'contain'] as const;

const LARGEST_FLOAT = 3.5e38;

/** The pairs of options that cannot both hold, and that the command has flags for. */
export type Conflict = 'shortSide and fit' | 'shortSide and one side' | 'noData and filter';

/** The command puts the conflict into its own words. */
function refuse(conflict: Conflict, message: string): never {
  throw Object.defineProperty(new TypeError(message), 'conflict', { value: conflict });
}

export function readCrop(crop: Region): Region {
  checkNames(checkObject('crop', crop), ['left', 'top', 'width', 'height'], 'crop.');
  const { left, top, width, height } = crop;
  return {
    left: wholeNumber('crop.left', left, 0, MAX_DIMENSION),
    top: wholeNumber('crop.top', top, 0, MAX_DIMENSION),
    width: wholeNumber('crop.width', width, 1, MAX_DIMENSION),
    height: wholeNumber('crop.height', height, 1, MAX_DIMENSION),
  };
}

function readSide(name: string, side: number | undefined): number | undefined {
  return side === undefined ? undefined : wholeNumber(name, side, 1, MAX_DIMENSION);
}

function readResize(resize: Resize): Resize {
  checkNames(checkObject('resize', resize), ['width', 'height', 'shortSide', 'fit', 'filter'], 'resize.');
  const width = readSide('resize.width', resize.width);
  const height = readSide('resize.height', resize.height);
  const shortSide = readSide('resize.shortSide', resize.shortSide);
  const fit = oneOf('resize.fit', resize.fit, FITS);
  const filter = oneOf('resize.filter', resize.filter, filterNames());
  if ((width ?? height ?? shortSide) === undefined)
    throw new TypeError('resize must have a width, a height or a shortSide');
  if (shortSide !== undefined && fit !== undefined) {
    refuse(
      'shortSide and fit',
      'resize.shortSide and resize.fit are two ways to keep the aspect; leave one of them out',
    );
  }
  if (shortSide !== undefined && (width === undefined) !== (height === undefined)) {
    refuse(
      'shortSide and one side',
      'With resize.shortSide, width and height are the size of the centre; give both or neither',
    );
  }
  return { width, height, shortSide, fit, filter };
}

/** A copy of a number or a list of numbers, as a list. Each must fit a 32-bit float, and `isValid` must accept the list. */
function readNumbers(
  name: string,
  value: number | ArrayLike<number> | undefined,
  expected: string,
  isValid: (numbers: number[]) => boolean = () => true,
): number[] {
  const numbers = typeof value === 'number' ? [value] : Array.from(value ?? []);
  const areNumbers = numbers.length > 0 && numbers.every((number) => typeof number === 'number');
  if (areNumbers && numbers.every((number) => Math.abs(number) < LARGEST_FLOAT) && isValid(numbers)) return numbers;
  const message = `${name} must be ${expected}; got ${String(value)}`;
  throw areNumbers ? new RangeError(message) : new TypeError(message);
}

function readRange(range: NonNullable<TransformOptions['range']>): Range | 'auto' | 'robust' {
  if (range === 'auto' || range === 'robust') return range;
  const expected = "'auto', 'robust' or two finite numbers, [low, high]";
  return readNumbers('range', range, expected, ({ length }) => length === 2) as Range;
}

function readNormalize(normalize: Normalize): Normalize {
  checkNames(checkObject('normalize', normalize), ['mean', 'std'], 'normalize.');
  const { mean, std } = normalize;
  const means = readNumbers('normalize.mean', mean, 'a finite number, or one for each channel');
  const expected = 'a finite number other than 0, or one for each channel';
  const deviations = readNumbers('normalize.std', std, expected, (numbers) => !numbers.includes(0));
  return { mean: typeof mean === 'number' ? mean : means, std: typeof std === 'number' ? std : deviations };
}

function readBackground(background: number | ArrayLike<number>): number | number[] {
  const expected = 'a number from 0 to 1, or one for each colour channel';
  const numbers = readNumbers('background', background, expected, (all) =>
    all.every((level) => level >= 0 && level <= 1),
  );
  return typeof background === 'number' ? background : numbers;
}

/** NaN will do: then only what is not finite is missing. */
export function readNoData(noData: unknown): number {
  if (typeof noData === 'number') return noData;
  throw new TypeError(`noData must be a number; got ${kindOf(noData)}`);
}

/** Throws for a pair of options that cannot both hold. */
function checkPairs({ type, noData, resize, maxval, normalize }: TransformSettings): void {
  if (noData !== undefined && hasNegativeWeights(resize?.filter)) {
    const problem = `noData cannot be used with resize.filter '${resize?.filter}'`;
    refuse('noData and filter', `${problem}, whose negative weights cannot leave samples out; use 'bilinear'`);
  }
  if (maxval !== undefined && type !== 'stored') {
    throw new TypeError(`maxval stands in place of type, so type cannot be '${type}'; leave one of them out`);
  }
  if (normalize && maxval !== undefined) throw new TypeError('normalize gives floats, so there can be no maxval');
  if (normalize && (type === 'uint8' || type === 'uint16')) {
    throw new TypeError(`normalize gives floats, so type cannot be '${type}'`);
  }
}

export function readTransformSettings(options: TransformOptions = {}): TransformSettings {
  const settings: TransformSettings = readCommonSettings(options);
  refuseMap(options);
  for (const name of TRANSFORM_OPTIONS) {
    if (options[name] !== undefined) Reflect.set(settings, name, READERS[name](options[name] as never));
  }
  checkPairs(settings);
  if (settings.normalize) settings.type = 'float32';
  return settings;
}

/** False where decoding alone does the job. */
export function transforms(settings: TransformSettings): boolean {
  return TRANSFORM_OPTIONS.some((name) => asksForWork(settings[name]));
}
