import type { DecodeOptions } from '../types.js';
import { type CommonFlags, type Visitor, visitImages } from './images.js';
import { findInputs } from './inputs.js';
import type { Reporter } from './reporter.js';

export interface FileVisitor extends Pick<Visitor, 'image'>, Partial<Pick<Visitor, 'warn'>> {
  refuse?(error: unknown): void;
}

/** Visits every image of every input. A bad file is reported, and the next one follows. */
export async function eachFile(
  paths: string[],
  options: CommonFlags & DecodeOptions,
  reporter: Reporter,
  visitorFor: (path: string) => FileVisitor,
): Promise<void> {
  for (const { path } of await findInputs(paths, options.filesFrom, reporter)) {
    const visitor = visitorFor(path);
    try {
      await visitImages(path === '-' ? reporter.host.stdin() : path, options, {
        image: (visit) => visitor.image(visit).then(() => reporter.progress(0, 1)),
        warn: visitor.warn ?? ((warnings) => reporter.warn(path, warnings)),
      });
    } catch (error) {
      if (visitor.refuse) visitor.refuse(error);
      else reporter.refuse(path, error);
    }
    reporter.progress(1, 0);
  }
}
