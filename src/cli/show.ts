import { previewOf } from '../internal/index.js';
import { eachFile, type FileVisitor } from './each-file.js';
import type { ReadingFlags } from './flags.js';
import { drawPicture, type Palette } from './picture.js';
import type { Reporter } from './reporter.js';
import { describeHeader, describeNonFinite, describeRange } from './text.js';

interface ShowFlags extends ReadingFlags {
  width?: number;
  ansi?: 'always' | 'auto' | 'never';
}

/** Without a terminal to fit, or with --width, a very tall image still must not print without end. */
const MOST_ROWS = 1000;

function paletteFor({ ansi }: ShowFlags, { outScreen, forcesColor }: Reporter['host']): Palette {
  if (ansi === 'never' || (ansi === 'auto' && !forcesColor && (outScreen?.depth ?? 1) < 4)) return 'none';
  return !outScreen || outScreen.depth >= 24 ? 'true' : 'xterm';
}

/** How much a picture of this size must be scaled to fit the terminal. */
function zoomFor(width: number, height: number, flags: ShowFlags, { outScreen }: Reporter['host']): number {
  const columns = flags.width ?? outScreen?.columns ?? 80;
  const rows = outScreen && !flags.width ? Math.max(1, outScreen.rows - 2) : MOST_ROWS;
  return Math.min(columns / width, (rows * 2) / height, flags.width ? Infinity : 1);
}

export function show(paths: string[], flags: ShowFlags, reporter: Reporter): Promise<void> {
  const { host } = reporter;
  const visitorFor = (path: string): FileVisitor => ({
    makesPicture: true,
    showsDamage: true,
    async image(image) {
      const { header, index } = image;
      const shown = await previewOf(image, ({ width, height }) => zoomFor(width, height, flags, host));
      const note = (problem: string): void => reporter.remark(path, { label: 'note', problem, index });
      reporter.print(describeHeader(path, index, header));
      if (shown.range) note(`Showing the range ${describeRange(shown.range)} as black to white; --range sets another`);
      const missing = shown.hidesNonFinite ? '; such samples are shown as missing' : '';
      if (shown.nonFinite > 0) note(describeNonFinite(shown.nonFinite, shown.samples) + missing);
      for (const line of drawPicture(shown.picture, paletteFor(flags, host))) reporter.printRaw(line);
    },
  });
  return eachFile(paths, flags, reporter, visitorFor, 'PNG too');
}
