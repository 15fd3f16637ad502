import { MAX_DIMENSION } from '../header/magic.js';
import { checkObject, oneOf, readCommonSettings, type Settings, wholeNumber } from '../options.js';
import type { Normalize, Region, Resize, TransformOptions } from './public-types.js';

/** Checked copies of the options: plain data, which can cross threads. */
export interface TransformSettings extends Settings {
  crop?: Region;
  range?: [number, number] | 'auto';
  resize?: Resize;
  normalize?: Normalize;
}

const LARGEST_FLOAT = 3.5e38;

function readCrop(crop: Region): Region {
  const side = (name: keyof Region, lowest: number): number =>
    wholeNumber(`crop.${name}`, crop[name], lowest, MAX_DIMENSION);
  return { left: side('left', 0), top: side('top', 0), width: side('width', 1), height: side('height', 1) };
}

function readResize(resize: Resize): Resize {
  const [width, height] = (['width', 'height'] as const).map((name) =>
    resize[name] === undefined ? undefined : wholeNumber(`resize.${name}`, resize[name], 1, MAX_DIMENSION),
  );
  if (!width && !height) throw new TypeError('resize must have a width or a height');
  const fit = oneOf('resize.fit', resize.fit, ['fill', 'inside', 'cover'] as const);
  return {
    width,
    height,
    fit,
    filter: oneOf('resize.filter', resize.filter, [undefined, 'area', 'bilinear', 'nearest'] as const),
  };
}

function readNumbers(
  name: string,
  value: unknown,
  expected: string,
  isValid: (numbers: number[]) => boolean,
): number[] {
  const numbers = Array.from((typeof value === 'number' ? [value] : (value ?? [])) as number[]);
  const areNumbers = numbers.length > 0 && numbers.every((number) => typeof number === 'number');
  if (areNumbers && numbers.every((number) => Math.abs(number) < LARGEST_FLOAT) && isValid(numbers)) return numbers;
  throw new (areNumbers ? RangeError : TypeError)(`${name} must be ${expected}; got ${String(value)}`);
}

function readNormalize(normalize: Normalize): Normalize {
  const [mean, std] = (['mean', 'std'] as const).map((name) => {
    const expected = `a finite number${name === 'std' ? ' other than 0' : ''}, or one for each channel`;
    const numbers = readNumbers(
      `normalize.${name}`,
      normalize[name],
      expected,
      (all) => name === 'mean' || !all.includes(0),
    );
    return typeof normalize[name] === 'number' ? numbers[0] : numbers;
  });
  return { mean, std };
}

export function readTransformSettings(options: TransformOptions = {}): TransformSettings {
  const settings: TransformSettings = readCommonSettings(options);
  const { crop, range, resize, normalize } = options;
  if (crop !== undefined) settings.crop = readCrop(checkObject('crop', crop));
  if (resize !== undefined) settings.resize = readResize(checkObject('resize', resize));
  if (range === 'auto') settings.range = range;
  else if (range !== undefined) {
    const expected = "'auto' or two finite numbers, [low, high]";
    settings.range = readNumbers('range', range, expected, ({ length }) => length === 2) as [number, number];
  }
  if (normalize !== undefined) {
    settings.normalize = readNormalize(checkObject('normalize', normalize));
    if (/uint/.test(settings.type)) throw new TypeError(`normalize gives floats, so type cannot be '${settings.type}'`);
    settings.type = 'float32';
  }
  return settings;
}

/** False where decoding alone does the job. */
export function transforms({ crop, range, resize, normalize }: TransformSettings): boolean {
  return !!(crop || range || resize || normalize);
}
