import type { ChannelStatistics } from '../index.js';
import { eachFile, type FileVisitor } from './each-file.js';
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
  const visitorFor = (path: string): FileVisitor => ({
    async image(image) {
      const { header, index } = image;
      let stats: ChannelStatistics[] | undefined;
      // Passing the raster first settles `headerLength` where the header ends in CR LF.
      try {
        if (flags.stats) stats = await image.statistics();
        else await image.skip();
      } finally {
        const lines = [describeHeader(path, index, header), ...(stats?.map(describeChannel) ?? [])];
        for (const line of flags.json ? [JSON.stringify({ path, index, ...header, stats })] : lines)
          reporter.print(line);
      }
    },
  });
  return eachFile(paths, flags, reporter, visitorFor, flags.stats ? 'samples' : 'headers');
}
