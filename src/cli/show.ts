import { eachFile } from './each-file.js';
import type { CommonFlags } from './images.js';
import { drawPicture } from './picture.js';
import type { Reporter } from './reporter.js';
import { describeHeader } from './text.js';

interface ShowFlags extends CommonFlags {
  width?: number;
  recover?: boolean;
}

/** Without a terminal to fit, or with --width, a very tall image still must not print without end. */
const MOST_ROWS = 1000;

export function show(paths: string[], flags: ShowFlags, reporter: Reporter): Promise<void> {
  const screen = reporter.host.outScreen;
  const canvas = {
    columns: flags.width ?? screen?.columns ?? 80,
    rows: screen && !flags.width ? Math.max(1, screen.rows - 2) : MOST_ROWS,
    enlarges: !!flags.width,
    hasTrueColor: !screen || screen.depth >= 24,
  };
  const options = { ...flags, type: 'uint8', color: 'rgba', mode: flags.recover ? 'recover' : 'default' } as const;
  return eachFile(paths, options, reporter, (path) => ({
    async image({ header, index, readImage }) {
      const image = await readImage();
      reporter.print(describeHeader(path, index, header));
      for (const line of drawPicture(image, canvas)) reporter.printRaw(line);
    },
  }));
}
