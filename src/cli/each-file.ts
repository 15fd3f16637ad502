import type { Work } from '../node/batch/job.js';
import { runInOrder } from '../node/batch/run.js';
import type { TransformSettings } from '../transform/options.js';
import { type ReadingFlags, settingsOf } from './flags.js';
import { findInputs } from './inputs/find-inputs.js';
import { RemarksInTurn } from './inputs/in-turn.js';
import { locateInput } from './paths.js';
import { type Visitor, visitImages } from './reading/images.js';
import type { Reporter } from './reporter.js';

export type FileVisitor = Omit<Visitor, 'remark'> & Partial<Pick<Visitor, 'remark'>>;

interface Reading {
  readsOnlyHeaders?: boolean;
  readsPng?: boolean;
  /** Reports a bad file, in place of the reporter. */
  refuse?(path: string, error: unknown): void;
}

/** Visits every image of every input. A bad file is reported, and the next one follows. */
export async function eachFile(
  paths: string[],
  flags: ReadingFlags,
  reporter: Reporter,
  visitorFor: (path: string, settings: TransformSettings) => FileVisitor,
  { readsOnlyHeaders = false, readsPng = false, refuse = reporter.refuse.bind(reporter) }: Reading = {},
): Promise<void> {
  const settings = settingsOf(flags);
  const visitFile: Work<void> = async (path, file) => {
    const own = visitorFor(path, settings);
    await visitImages(path === '-' ? { source: reporter.host.stdin() } : { path, file }, settings, {
      remark: (remark) => reporter.remark(path, remark),
      ...own,
      image: (visit) => own.image(visit).then(() => reporter.progress(0, 1)),
    });
    return { value: undefined, bytes: 0 };
  };
  const remarks = new RemarksInTurn(reporter);
  const inputs = await findInputs(paths, flags.filesFrom, remarks, readsPng);
  const results = runInOrder(remarks.counting(inputs), {
    job: { locate: locateInput, needsPart: readsOnlyHeaders || settings.crop !== undefined, prepare: () => visitFile },
    pathOf: ({ path }) => path,
    present: ({ path }, { error }) => ({ path, error }),
  });
  for await (const { path, error } of results) {
    if (error) refuse(path, error);
    reporter.progress(1, 0);
    remarks.finishInput();
  }
}
