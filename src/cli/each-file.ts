import type { Visitor } from '../internal/index.js';
import { type Job, type PathRequest, remarkOf, runInOrder, type Walked, walkImages } from '../internal/index.js';
import { type ReadingFlags, settingsOf } from './flags.js';
import { findInputs } from './inputs/find-inputs.js';
import { RemarksInTurn } from './inputs/in-turn.js';
import { locateInput, originOf } from './paths.js';
import type { Reporter } from './reporter.js';

export type FileVisitor = Omit<Visitor, 'remark'> & Partial<Pick<Visitor, 'remark'>>;

interface Needs {
  readsOnlyHeaders?: boolean;
  readsPng?: boolean;
}

/** Visits every image of every input. A bad file is reported, and the next one follows. */
export async function eachFile(
  paths: string[],
  flags: ReadingFlags,
  reporter: Reporter,
  visitorFor: (path: string) => FileVisitor,
  { readsOnlyHeaders = false, readsPng = false }: Needs = {},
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
    locate: locateInput,
    needsPart: readsOnlyHeaders || settings.crop !== undefined,
    async perform({ path }: PathRequest, fetched) {
      const origin = originOf(path, reporter.host.stdin, fetched);
      return { value: await walkImages(origin, settings, fullVisitorFor(path)), bytes: 0 };
    },
  };
  const remarks = new RemarksInTurn(reporter);
  const inputs = await findInputs(paths, flags.filesFrom, remarks, readsPng);
  const results = runInOrder(remarks.counting(inputs), {
    job,
    requestOf: ({ path }) => ({ path }),
    present: ({ path }, { error }) => ({ path, error }),
  });
  for await (const { path, error } of results) {
    if (error) fullVisitorFor(path).remark(remarkOf(error));
    reporter.progress(1, 0);
    remarks.finishInput();
  }
}
