import type { Pixels } from '../types.js';

export interface Canvas {
  columns: number;
  /** The most lines to use. */
  rows: number;
  /** Fill the columns even where that enlarges the image. */
  enlarges: boolean;
  hasTrueColor: boolean;
}

/** The mean of the pixels that a cell covers, over a checkerboard where they are transparent. */
function cellColor(image: Pixels, column: number, row: number, columns: number, rows: number): number[] {
  const { width, height, data } = image;
  const [fromX, fromY] = [Math.floor((column * width) / columns), Math.floor((row * height) / rows)];
  const toX = Math.max(fromX + 1, Math.floor(((column + 1) * width) / columns));
  const toY = Math.max(fromY + 1, Math.floor(((row + 1) * height) / rows));
  const backdrop = ((column >> 1) + (row >> 1)) % 2 ? 102 : 153;
  const sums = [0, 0, 0];
  for (let y = fromY; y < toY; y++) {
    for (let at = (y * width + fromX) * 4; at < (y * width + toX) * 4; at += 4) {
      const opacity = data[at + 3];
      for (let channel = 0; channel < 3; channel++) {
        sums[channel] += data[at + channel] * opacity + backdrop * (255 - opacity);
      }
    }
  }
  return sums.map((sum) => Math.round(sum / (255 * (toX - fromX) * (toY - fromY))));
}

/** The nearest of xterm's 6×6×6 colour cube and its 24 grays. */
function paletteIndex(color: number[]): number {
  const [lowest, highest] = [Math.min(...color), Math.max(...color)];
  if (highest - lowest < 12 && lowest > 3 && highest < 243) return 232 + Math.floor(((lowest + highest) / 2 - 3) / 10);
  const levelOf = (value: number): number => (value < 48 ? 0 : Math.max(1, Math.floor((value - 35) / 40)));
  return 16 + color.reduce((index, value) => index * 6 + levelOf(value), 0);
}

/** An 8-bit RGBA image as lines of half blocks, each of which shows two pixels. */
export function* drawPicture(image: Pixels, canvas: Canvas): Generator<string> {
  const zoom = Math.min(canvas.columns / image.width, (canvas.rows * 2) / image.height, canvas.enlarges ? Infinity : 1);
  const [columns, rows] = [image.width, image.height].map((length) => Math.max(1, Math.round(length * zoom)));
  const paint = (layer: number, column: number, row: number): string => {
    const color = cellColor(image, column, row, columns, rows);
    return `\x1b[${layer};${canvas.hasTrueColor ? `2;${color.join(';')}` : `5;${paletteIndex(color)}`}m`;
  };
  for (let row = 0; row < rows; row += 2) {
    let line = '';
    for (let column = 0; column < columns; column++) {
      line += `${paint(38, column, row)}${row + 1 < rows ? paint(48, column, row + 1) : ''}▀`;
    }
    yield `${line}\x1b[0m\n`;
  }
}
