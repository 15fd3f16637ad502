import type { Pixels } from '../index.js';
import { toYCbCr } from '../internal/index.js';

/** 24 bits, xterm's 256 colours, or no colour codes at all. */
export type Palette = 'true' | 'xterm' | 'none';

/** An ordered dither, for pictures without colour. */
const THRESHOLDS = [32, 160, 224, 96];

/** Over a checkerboard, where it is transparent. */
function colorAt({ width, data }: Pixels, column: number, row: number): number[] {
  const at = (row * width + column) * 4;
  const backdrop = ((column >> 1) + (row >> 1)) % 2 ? 102 : 153;
  const opacity = data[at + 3] / 255;
  return [0, 1, 2].map((channel) => Math.round(data[at + channel] * opacity + backdrop * (1 - opacity)));
}

/** The nearest of xterm's 6×6×6 colour cube and its 24 grays. */
function paletteIndex(color: number[]): number {
  const lowest = Math.min(...color);
  const highest = Math.max(...color);
  if (highest - lowest < 12 && lowest > 3 && highest < 243) return 232 + Math.floor(((lowest + highest) / 2 - 3) / 10);
  const levelOf = (value: number): number => (value < 48 ? 0 : Math.max(1, Math.floor((value - 35) / 40)));
  return 16 + color.reduce((index, value) => index * 6 + levelOf(value), 0);
}

/** The terminal's codes for setting a colour. */
const FOREGROUND = 38;
const BACKGROUND = 48;

/** By whether its upper half is lit, and then by whether its lower half is. */
const BLOCKS = [' ▄', '▀█'];

/** An 8-bit RGBA image as lines of half blocks, each of which shows two pixels. */
export function* drawPicture(image: Pixels, palette: Palette): Generator<string> {
  const paint = (layer: number, column: number, row: number): string => {
    if (row === image.height) return '';
    const color = colorAt(image, column, row);
    return `\x1b[${layer};${palette === 'true' ? `2;${color.join(';')}` : `5;${paletteIndex(color)}`}m`;
  };
  const isLit = (column: number, row: number): boolean =>
    row < image.height && toYCbCr(colorAt(image, column, row)).y > THRESHOLDS[(row % 2) * 2 + (column % 2)];
  for (let row = 0; row < image.height; row += 2) {
    let line = '';
    for (let column = 0; column < image.width; column++) {
      if (palette === 'none') line += BLOCKS[Number(isLit(column, row))][Number(isLit(column, row + 1))];
      else line += `${paint(FOREGROUND, column, row)}${paint(BACKGROUND, column, row + 1)}▀`;
    }
    yield `${line}${palette === 'none' ? '' : '\x1b[0m'}\n`;
  }
}
