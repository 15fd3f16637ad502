import { eachFile } from './each-file.js';
import type { CommonFlags } from './images.js';
import type { Reporter } from './reporter.js';
import { describeHeader } from './text.js';

export function info(paths: string[], flags: CommonFlags & { json?: boolean }, reporter: Reporter): Promise<void> {
  return eachFile(paths, flags, reporter, (path) => ({
    async image({ header, index, skipRows }) {
      // Passing the raster first settles `headerLength` where the header ends in CR LF.
      await skipRows().finally(() =>
        reporter.print(flags.json ? JSON.stringify({ path, index, ...header }) : describeHeader(path, index, header)),
      );
    },
  }));
}
