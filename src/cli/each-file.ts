import {
  type Job,
  type Remark,
  remarkOf,
  runInOrder,
  type Visitor,
  type Walked,
  walkImages,
} from '../internal/index.js';
import { type ReadingFlags, settingsOf } from './flags.js';
import { findInputs } from './inputs/find-inputs.js';
import { requestOf } from './paths.js';
import type { Reporter, Say } from './reporter.js';

export type FileVisitor = Omit<Visitor, 'remark'> & Partial<Pick<Visitor, 'remark'>>;

/** Visits every image of every input. A bad file is reported, and the next one follows. */
export async function eachFile(
  paths: string[],
  flags: ReadingFlags,
  reporter: Reporter,
  visitorFor: (path: string) => FileVisitor,
  reads: 'headers' | 'samples' | 'PNG too' = 'samples',
): Promise<void> {
  const settings = settingsOf(flags);
  const fullVisitorFor = (path: string): Visitor => {
    const own = visitorFor(path);
    return {
      remark: (remark) => reporter.remark(path, remark),
      ...own,
      image: (image) => own.image(image).then(() => reporter.progress(0, 1)),
    };
  };
  const job: Job<Walked> = {
    needsPart: reads === 'headers' || settings.crop !== undefined,
    async perform({ path }, fetched) {
      const origin = path === undefined ? { source: reporter.host.stdin() } : { path, fetched };
      return { value: await walkImages(origin, settings, fullVisitorFor(path ?? '-')), bytes: 0 };
    },
  };
  // On slow storage, inputs are found ahead of their turn. So that the order of the output does not depend on that, each
  // unfinished input has a list of what the search has said after it.
  const saidAfter: [path: string, remark: Remark][][] = [];
  const say: Say = (path, remark) => saidAfter.at(-1)?.push([path, remark]) ?? reporter.remark(path, remark);
  const inputs = await findInputs(paths, flags.filesFrom, reporter.host, say, reads === 'PNG too');
  const results = runInOrder(inputs, {
    job,
    requestOf(input) {
      saidAfter.push([]);
      return requestOf(input);
    },
    present: ({ path }, { error }) => ({ path, error }),
  });
  for await (const { path, error } of results) {
    if (error) fullVisitorFor(path).remark(remarkOf(error));
    reporter.progress(1, 0);
    for (const said of saidAfter.shift() ?? []) reporter.remark(...said);
  }
}
