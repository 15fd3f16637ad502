import type { TransformSettings } from '../transform/options.js';
import { type ReadingFlags, settingsOf } from './flags.js';
import { findInputs } from './inputs.js';
import { type Visitor, visitImages } from './reading/images.js';
import type { Reporter } from './reporter.js';

export interface FileVisitor extends Omit<Visitor, 'remark'>, Partial<Pick<Visitor, 'remark'>> {
  refuse?(error: unknown): void;
}

/** Visits every image of every input. A bad file is reported, and the next one follows. */
export async function eachFile(
  paths: string[],
  flags: ReadingFlags,
  reporter: Reporter,
  visitorFor: (path: string, settings: TransformSettings) => FileVisitor,
): Promise<void> {
  const settings = settingsOf(flags);
  for (const { path } of await findInputs(paths, flags.filesFrom, reporter)) {
    const visitor = visitorFor(path, settings);
    try {
      await visitImages(path === '-' ? reporter.host.stdin() : path, settings, {
        remark: (remark) => reporter.remark(path, remark),
        ...visitor,
        image: (visit) => visitor.image(visit).then(() => reporter.progress(0, 1)),
      });
    } catch (error) {
      if (visitor.refuse) visitor.refuse(error);
      else reporter.refuse(path, error);
    }
    reporter.progress(1, 0);
  }
}
