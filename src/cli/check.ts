import { countOf } from '../internal/index.js';
import { eachFile, type FileVisitor } from './each-file.js';
import type { ReadingFlags } from './flags.js';
import type { Reporter } from './reporter.js';

export async function check(
  paths: string[],
  flags: ReadingFlags & { strict?: boolean; json?: boolean },
  reporter: Reporter,
): Promise<void> {
  reporter.printsJson = flags.json === true;
  /** By their number in the run, because a path may be named twice. */
  const badFiles = new Set<number>();
  const visitorFor = (path: string): FileVisitor => ({
    findsCause: true,
    image: (image) => image.check(),
    remark(remark) {
      if (remark.label !== 'error' && !(flags.strict && remark.code)) return reporter.remark(path, remark);
      badFiles.add(reporter.files);
      reporter.printRemark(path, { ...remark, label: 'error' });
    },
  });
  // Recover mode finds every fault of a file instead of the first.
  await eachFile(paths, { ...flags, recover: true }, reporter, visitorFor);
  const count = `${countOf(reporter.files, 'file')} checked, ${badFiles.size} bad`;
  if (flags.json) reporter.notify(count);
  else reporter.print(count);
}
