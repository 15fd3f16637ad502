import { type ChannelStatistics, fileSourceOf, tallyRows } from '../internal/pictures.js';
import { eachFile } from './each-file.js';
import type { ReadingFlags } from './flags.js';
import type { Reporter } from './reporter.js';
import { describeHeader } from './text.js';

function describeChannel({ count, nonFinite, ...figures }: ChannelStatistics, index: number): string {
  const parts = Object.entries(figures).map(([name, value]) => `${name} ${Number(value.toPrecision(6))}`);
  return `  channel ${index}: ${parts.join(', ')}, count ${count}${nonFinite ? `, ${nonFinite} not finite` : ''}`;
}

export function info(
  paths: string[],
  flags: ReadingFlags & { json?: boolean; stats?: boolean },
  reporter: Reporter,
): Promise<void> {
  return eachFile(
    paths,
    flags,
    reporter,
    (path, settings) => ({
      async image({ header, index, reader, run }) {
        let stats: ChannelStatistics[] | undefined;
        // Passing the raster first settles `headerLength` where the header ends in CR LF.
        try {
          if (flags.stats)
            stats = await run(tallyRows(fileSourceOf(reader, settings), settings.maxBytes, settings.noData));
          else await run(reader.skipRest());
        } finally {
          const lines = [describeHeader(path, index, header), ...(stats?.map(describeChannel) ?? [])];
          for (const line of flags.json ? [JSON.stringify({ path, index, ...header, stats })] : lines)
            reporter.print(line);
        }
      },
    }),
    { readsOnlyHeaders: !flags.stats },
  );
}
