import { isFloat } from '../header/magic.js';
import { checkCrop } from '../transform/crop.js';
import { fileSourceOf } from '../transform/file-source.js';
import { fitTo } from '../transform/geometry.js';
import type { TransformSettings } from '../transform/options.js';
import { Pipeline } from '../transform/pipeline.js';
import type { Range } from '../transform/range.js';
import { transform } from '../transform/transform.js';
import type { ImageSource } from '../transform/types.js';
import type { Header } from '../types.js';
import { eachFile } from './each-file.js';
import type { ReadingFlags } from './flags.js';
import { drawPicture, type Palette } from './picture.js';
import { describeRange, watchExtremes } from './reading/extremes.js';
import type { Reporter } from './reporter.js';
import { describeHeader } from './text.js';

interface ShowFlags extends ReadingFlags {
  width?: number;
  ansi?: 'always' | 'auto' | 'never';
}

/** Without a terminal to fit, or with --width, a very tall image still must not print without end. */
const MOST_ROWS = 1000;
/** Deep samples that stay below this share of maxval look black. */
const DIM_SHARE = 1 / 8;

function paletteFor({ ansi }: ShowFlags, { outScreen, forcesColor }: Reporter['host']): Palette {
  if (ansi === 'never' || (ansi === 'auto' && !forcesColor && (outScreen?.depth ?? 1) < 4)) return 'none';
  return !outScreen || outScreen.depth >= 24 ? 'true' : 'xterm';
}

/** The settings, with one resize that does what the user asked for and then fits the terminal. */
function fitted(
  source: ImageSource,
  settings: TransformSettings,
  flags: ShowFlags,
  { outScreen }: Reporter['host'],
): TransformSettings {
  const crop = checkCrop(source, settings.crop);
  const asked = fitTo(crop, settings.resize ?? { width: crop.width });
  const columns = flags.width ?? outScreen?.columns ?? 80;
  const rows = outScreen && !flags.width ? Math.max(1, outScreen.rows - 2) : MOST_ROWS;
  const zoom = Math.min(columns / asked.width, (rows * 2) / asked.height, flags.width ? Infinity : 1);
  const width = Math.max(1, Math.round(asked.width * zoom));
  const height = Math.max(1, Math.round(asked.height * zoom));
  const { region } = asked;
  const filter = settings.resize?.filter ?? (width > region.width ? 'nearest' : 'area');
  return {
    ...settings,
    crop: { ...region, left: crop.left + region.left, top: crop.top + region.top },
    resize: { width, height, filter },
  };
}

function needsRange({ magic, maxval }: Header, [low, high]: Range): boolean {
  return low < high && (isFloat(magic) ? low < 0 || high > 1 : maxval > 255 && high < maxval * DIM_SHARE);
}

export function show(paths: string[], flags: ShowFlags, reporter: Reporter): Promise<void> {
  const { host } = reporter;
  return eachFile(paths, flags, reporter, (path, given) => ({
    makesPicture: true,
    async image({ header, index, reader, run }) {
      const source = fileSourceOf(reader, given);
      const settings = fitted(source, given, flags, host);
      const extremes: Range = [0, 0];
      // The picture keeps the file's numbers until the last row has told whether they need a range.
      const pipeline = given.range
        ? new Pipeline(source, settings)
        : new Pipeline(watchExtremes(source, settings, extremes), { ...settings, crop: undefined });
      const small = await run(pipeline.readAll());
      const range = needsRange(header, extremes) ? extremes : undefined;
      const picture = transform(small, { range, type: 'uint8', color: 'rgba' });
      reporter.print(describeHeader(path, index, header));
      if (range)
        reporter.remark(path, {
          label: 'note',
          message: `Showing the range ${describeRange(range)} as black to white; --range sets another`,
        });
      for (const line of drawPicture(picture, paletteFor(flags, host))) reporter.printRaw(line);
    },
  }));
}
