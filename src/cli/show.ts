import {
  checkCrop,
  fileSourceOf,
  fitTo,
  type ImageSource,
  outputSizeOf,
  type Size,
  type TransformSettings,
} from '../internal/pictures.js';
import { eachFile, type FileVisitor } from './each-file.js';
import type { ReadingFlags } from './flags.js';
import { drawPicture, type Palette } from './picture.js';
import { preview } from './preview.js';
import type { Reporter } from './reporter.js';
import { describeHeader } from './text.js';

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
function zoomFor({ width, height }: Size, flags: ShowFlags, { outScreen }: Reporter['host']): number {
  const columns = flags.width ?? outScreen?.columns ?? 80;
  const rows = outScreen && !flags.width ? Math.max(1, outScreen.rows - 2) : MOST_ROWS;
  return Math.min(columns / width, (rows * 2) / height, flags.width ? Infinity : 1);
}

/** The settings, with one resize that does what the user asked for and then fits the terminal. */
function fitted(
  source: ImageSource,
  settings: TransformSettings,
  flags: ShowFlags,
  host: Reporter['host'],
): TransformSettings {
  const crop = checkCrop(source, settings.crop);
  const fitting = fitTo(crop, settings.resize ?? { width: crop.width });
  const asked = outputSizeOf(fitting);
  const zoom = zoomFor(asked, flags, host);
  if (zoom === 1 && settings.resize?.shortSide) return settings;
  const width = Math.max(1, Math.round(asked.width * zoom));
  const height = Math.max(1, Math.round(asked.height * zoom));
  const { region, canvas, columns } = fitting;
  const filter = settings.resize?.filter ?? (Math.round(columns.length * zoom) > region.width ? 'nearest' : 'area');
  return {
    ...settings,
    crop: { ...region, left: crop.left + region.left, top: crop.top + region.top },
    resize: { width, height, filter, fit: canvas && 'contain' },
  };
}

export function show(paths: string[], flags: ShowFlags, reporter: Reporter): Promise<void> {
  const { host } = reporter;
  const visitorFor = (path: string, given: TransformSettings): FileVisitor => ({
    makesPicture: true,
    async image({ header, index, reader, run }) {
      const source = fileSourceOf(reader, given);
      const { picture, notes } = await run(preview(source, header, fitted(source, given, flags, host)));
      reporter.print(describeHeader(path, index, header));
      for (const message of notes) reporter.remark(path, { label: 'note', message, index });
      for (const line of drawPicture(picture, paletteFor(flags, host))) reporter.printRaw(line);
    },
  });
  return eachFile(paths, flags, reporter, visitorFor, { readsPng: true });
}
