import type { Steps } from '../streams/input-buffer.js';
import { eachFile, type FileVisitor } from './each-file.js';
import type { ReadingFlags } from './flags.js';
import type { Visit } from './reading/images.js';
import { type Remark, type Reporter, remarkOf } from './reporter.js';
import { countOf, RECOVER_REMEDY } from './text.js';

/** Recover mode finds every fault of a file instead of the first. Of its warnings, these are errors by default. */
const DAMAGE: readonly unknown[] = ['TRUNCATED', 'BAD_SAMPLE'];
const SAMPLES_AT_ONCE = 0x40000;

function* checkRows({ reader, header: { width, channels } }: Visit): Steps<void> {
  const count = Math.ceil(SAMPLES_AT_ONCE / (width * channels));
  while (reader.rowsLeft > 0 && !reader.broken) yield* reader.readRows(count, undefined);
}

export async function check(
  paths: string[],
  flags: ReadingFlags & { strict?: boolean; json?: boolean },
  reporter: Reporter,
): Promise<void> {
  reporter.printsJson = flags.json === true;
  /** By their number in the run, because a path may be named twice. */
  const badFiles = new Set<number>();
  const printFault = (path: string, remark: Remark): void => {
    badFiles.add(reporter.files);
    reporter.printRemark(path, { ...remark, label: 'error' });
  };
  const visitorFor = (path: string): FileVisitor => ({
    findsCause: true,
    image: (visit) => visit.run(checkRows(visit)),
    remark(remark) {
      if (DAMAGE.includes(remark.code))
        printFault(path, { ...remark, message: `${remark.message}; ${RECOVER_REMEDY}` });
      else if (flags.strict && remark.code) printFault(path, remark);
      else reporter.remark(path, remark);
    },
  });
  const refuse = (path: string, error: unknown): void => printFault(path, remarkOf(error));
  await eachFile(paths, { ...flags, recover: true }, reporter, visitorFor, { refuse });
  const count = `${countOf(reporter.files, 'file')} checked, ${badFiles.size} bad`;
  if (flags.json) reporter.notify(count);
  else reporter.print(count);
}
