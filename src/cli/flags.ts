import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Region, Resize, TransformOptions } from '../index.js';
import {
  BYTE_ORDERS,
  type Conflict,
  FITS,
  filterNames,
  MAX_DIMENSION,
  OPTION_NAMES,
  ROW_ORDERS,
  readTransformSettings,
  type TransformSettings,
} from '../internal/index.js';
import { UsageError } from './reporter.js';

/** The flags that say how to read and transform. A command has only some of them. */
export interface ReadingFlags
  extends Omit<TransformOptions, 'type' | 'planar' | 'into' | 'copy' | 'mode' | 'normalize'>,
    Pick<Resize, 'shortSide' | 'fit' | 'filter'> {
  filesFrom?: string;
  recover?: boolean;
}

export function between(lowest: number, highest: number): (text: string) => number {
  return (text) => {
    const number = Number(text);
    if (/^\d+$/.test(text) && number >= lowest && number <= highest) return number;
    throw new InvalidArgumentError(`It must be a whole number from ${lowest} to ${highest}.`);
  };
}

/** PowerShell may pass `0,4000` on as `0 4000`. */
const COMMA = /\s*,\s*|\s+/;

const side = between(1, MAX_DIMENSION);
const place = between(0, MAX_DIMENSION);

function parseCrop(text: string): Region {
  const geometry = /^(\d+)x(\d+)(?:\+(\d+)\+(\d+))?$/.exec(text);
  const numbers = geometry ? [geometry[3] ?? '0', geometry[4] ?? '0', geometry[1], geometry[2]] : text.split(COMMA);
  if (numbers.length !== 4)
    throw new InvalidArgumentError('It must be WIDTHxHEIGHT+LEFT+TOP, or LEFT,TOP,WIDTH,HEIGHT.');
  return { left: place(numbers[0]), top: place(numbers[1]), width: side(numbers[2]), height: side(numbers[3]) };
}

function parseSize(text: string): Resize {
  const [, width, height] = /^(\d*)(?:x(\d*))?$/.exec(text) ?? [];
  if (!width && !height) throw new InvalidArgumentError('It must be WIDTHxHEIGHT, WIDTH or xHEIGHT.');
  return { width: width ? side(width) : undefined, height: height ? side(height) : undefined };
}

/** NaN unless the text is a number that a 32-bit float can hold. */
function toNumber(text: string): number {
  return text.trim() !== '' && Number.isFinite(Math.fround(Number(text))) ? Number(text) : Number.NaN;
}

function parseRange(text: string): TransformOptions['range'] {
  if (text === 'auto' || text === 'robust') return text;
  const numbers = text.trim().split(COMMA).map(toNumber);
  if (numbers.length === 2 && !numbers.some(Number.isNaN)) return [numbers[0], numbers[1]];
  throw new InvalidArgumentError("It must be 'auto', 'robust', or LOW,HIGH.");
}

function parseBackground(text: string): TransformOptions['background'] {
  // As red, green and blue, these mean the same in every kind of image, CMYK too.
  if (text === 'white') return [1, 1, 1];
  if (text === 'black') return [0, 0, 0];
  if (/^#[\da-f]{6}$/i.test(text)) return [...Buffer.from(text.slice(1), 'hex')].map((level) => level / 255);
  const levels = text.trim().split(COMMA).map(toNumber);
  if (levels.every((level) => level >= 0 && level <= 1)) return levels.length === 1 ? levels[0] : levels;
  throw new InvalidArgumentError('It must be white, black, "#rrggbb", a number from 0 to 1, or one for each colour.');
}

function parseNoData(text: string): number {
  if (/^nan$/i.test(text)) return Number.NaN;
  if (/^[-+]?inf(inity)?$/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  if (!Number.isNaN(toNumber(text))) return toNumber(text);
  throw new InvalidArgumentError("It must be a number, or 'nan' if only what is not finite is missing.");
}

export function noDataOption(): Option {
  const option = new Option('--no-data <value>', "the sample that marks a missing pixel, or 'nan'").argParser(
    parseNoData,
  );
  // Commander would take it for a switch that turns --data off.
  option.negate = false;
  return option;
}

export function addPictureFlags(command: Command): Command {
  return command
    .option('--crop <region>', 'keep WIDTHxHEIGHT+LEFT+TOP', parseCrop)
    .option('--resize <size>', 'WIDTHxHEIGHT, WIDTH or xHEIGHT', parseSize)
    .option('--short-side <length>', 'scale the shorter side to this; --resize then keeps the centre', side)
    .addOption(new Option('--fit <way>', 'how --resize treats the aspect (default: fill)').choices(FITS))
    .addOption(new Option('--filter <name>', 'default: area, or bilinear to enlarge').choices(filterNames()))
    .option('--range <low,high>', "the numbers that become black and white, or 'auto' or 'robust'", parseRange)
    .addOption(noDataOption())
    .option(
      '--background <colour>',
      'under transparent, padded and missing pixels: white, black or "#rrggbb"',
      parseBackground,
    )
    .option('--recover', 'repair a damaged image, and keep what can be read of it');
}

export function addReadingFlags(command: Command): Command {
  const size = between(0, Number.MAX_SAFE_INTEGER);
  const firstByte = 'which byte of a sample comes first, in a file that was written the wrong way round';
  const firstRow = 'which row comes first, in a file that was written upside down';
  return command
    .addOption(new Option('--byte-order <order>', firstByte).choices(BYTE_ORDERS))
    .addOption(new Option('--row-order <order>', firstRow).choices(ROW_ORDERS))
    .option('--files-from <list>', "read input paths, a line each or NUL-separated; '-' is standard input")
    .option('--max-bytes <number>', 'the most to hold in memory for one image (default: 1 GiB)', size)
    .option('--max-header-bytes <number>', 'the longest header to accept (default: 1 MiB)', size);
}

export function settingsOf(flags: ReadingFlags): TransformSettings {
  const { shortSide, fit, filter, recover } = flags;
  const given = Object.fromEntries(Object.entries(flags).filter(([name]) => OPTION_NAMES.includes(name)));
  const resize = flags.resize || shortSide ? { ...flags.resize, shortSide, fit, filter } : undefined;
  if (!resize && fit) throw new UsageError('--fit needs --resize');
  if (!resize && filter) throw new UsageError('--filter needs --resize or --short-side');
  try {
    return readTransformSettings({ ...given, resize, mode: recover ? 'recover' : 'default' });
  } catch (error) {
    const { conflict } = error as { conflict?: Conflict };
    const wordings: Record<Conflict, string> = {
      'shortSide and fit': '--short-side and --fit are two ways to keep the aspect; leave one out',
      'shortSide and one side': 'with --short-side, --resize is the size of the centre, and must be WIDTHxHEIGHT',
      'noData and filter': `--no-data cannot be used with --filter ${filter}; use bilinear`,
    };
    throw conflict ? new UsageError(wordings[conflict]) : error;
  }
}
