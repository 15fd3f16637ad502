import { type Command, InvalidArgumentError, Option } from 'commander';
import { MAX_DIMENSION } from '../header/magic.js';
import { BYTE_ORDERS, ROW_ORDERS } from '../options.js';
import { FILTERS, FITS, readTransformSettings, type TransformSettings } from '../transform/options.js';
import type { Region, Resize, TransformOptions } from '../transform/public-types.js';
import { UsageError } from './reporter.js';

/** The flags that say how to read and transform. A command has only some of them. */
export interface ReadingFlags
  extends Pick<
      TransformOptions,
      'maxBytes' | 'maxHeaderBytes' | 'byteOrder' | 'rowOrder' | 'color' | 'crop' | 'range' | 'resize' | 'maxval'
    >,
    Pick<Resize, 'fit' | 'filter'> {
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

const side = between(1, MAX_DIMENSION);
const place = between(0, MAX_DIMENSION);

function parseCrop(text: string): Region {
  const geometry = /^(\d+)x(\d+)(?:\+(\d+)\+(\d+))?$/.exec(text);
  const numbers = geometry ? [geometry[3] ?? '0', geometry[4] ?? '0', geometry[1], geometry[2]] : text.split(',');
  if (numbers.length !== 4)
    throw new InvalidArgumentError('It must be WIDTHxHEIGHT+LEFT+TOP, or LEFT,TOP,WIDTH,HEIGHT.');
  return { left: place(numbers[0]), top: place(numbers[1]), width: side(numbers[2]), height: side(numbers[3]) };
}

function parseSize(text: string): Resize {
  const [, width, height] = /^(\d*)(?:x(\d*))?$/.exec(text) ?? [];
  if (!width && !height) throw new InvalidArgumentError('It must be WIDTHxHEIGHT, WIDTH or xHEIGHT.');
  return { width: width ? side(width) : undefined, height: height ? side(height) : undefined };
}

function parseRange(text: string): TransformOptions['range'] {
  const numbers = text.split(/,|:|\.\./).map((word) => (word.trim() ? Number(word) : Number.NaN));
  if (numbers.length === 2 && numbers.every((number) => Number.isFinite(Math.fround(number))))
    return [numbers[0], numbers[1]];
  if (text === 'auto') return text;
  throw new InvalidArgumentError("It must be 'auto', or LOW,HIGH.");
}

export function addPictureFlags(command: Command): Command {
  return command
    .option('--crop <region>', 'keep WIDTHxHEIGHT+LEFT+TOP', parseCrop)
    .option('--resize <size>', 'WIDTHxHEIGHT, WIDTH or xHEIGHT', parseSize)
    .addOption(new Option('--fit <way>', 'how --resize treats the aspect (default: fill)').choices(FITS))
    .addOption(new Option('--filter <name>', 'default: area, or bilinear to enlarge').choices(FILTERS))
    .option('--range <low,high>', "the numbers that become black and white, or 'auto'", parseRange)
    .option('--recover', 'repair a damaged image, and keep what can be read of it');
}

export function addReadingFlags(command: Command): Command {
  const size = between(0, Number.MAX_SAFE_INTEGER);
  return command
    .addOption(new Option('--byte-order <order>', "how the input's samples really lie").choices(BYTE_ORDERS))
    .addOption(new Option('--row-order <order>', 'how its rows really lie').choices(ROW_ORDERS))
    .option('--files-from <list>', "read input paths, a line each or NUL-separated; '-' is standard input")
    .option('--max-bytes <number>', 'the most to hold in memory for one image (default: 1 GiB)', size)
    .option('--max-header-bytes <number>', 'the longest header to accept (default: 1 MiB)', size);
}

export function settingsOf(flags: ReadingFlags): TransformSettings {
  const { resize, fit, filter, recover } = flags;
  if (!resize && (fit || filter)) throw new UsageError(`--${fit ? 'fit' : 'filter'} needs --resize`);
  return readTransformSettings({
    ...flags,
    resize: resize && { ...resize, fit, filter },
    mode: recover ? 'recover' : 'default',
  });
}
