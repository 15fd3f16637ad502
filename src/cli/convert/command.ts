import { availableParallelism, tmpdir } from 'node:os';
import { dirname } from 'node:path';
import type { Outcome } from '../../node/batch/job.js';
import { runInOrder } from '../../node/batch/run.js';
import { settingsOf } from '../flags.js';
import type { Input } from '../inputs.js';
import { findInputs } from '../inputs.js';
import { statusOf } from '../paths.js';
import { type Reporter, UsageError } from '../reporter.js';
import { type ConvertFlags, readEncoding, targetOf, withOutput } from './check-flags.js';
import { type Conversion, convertImages, type Staged, stagingJob } from './job.js';
import { Outputs } from './outputs.js';
import { Staging } from './staging.js';

/** Less work than this is done before threads would have started. */
const THREADS_FROM_FILES = 200;
const THREADS_FROM_BYTES = 0x400000;
/** A guess at how much larger a compressed input really is. */
const INFLATION = 100;

/** Even one large file gets a thread: repairing it or reading a PNG blocks, and an interrupt must still be heard. */
function chooseThreads(paths: string[], asked: number | undefined): number {
  if (paths.includes('-')) return 0;
  if (asked !== undefined) return Math.min(asked, paths.length);
  const weightOf = (path: string): number => (statusOf(path)?.size ?? 0) * (/\.(png|gz)$/i.test(path) ? INFLATION : 1);
  const isLong =
    paths.length >= THREADS_FROM_FILES || paths.reduce((sum, path) => sum + weightOf(path), 0) >= THREADS_FROM_BYTES;
  return isLong ? Math.min(availableParallelism(), paths.length) : 0;
}

function stageAll(
  inputs: Input[],
  conversion: Conversion,
  count: number,
  reporter: Reporter,
): AsyncGenerator<{ input: Input; outcome: Outcome<Staged> }> {
  const hooks = { stdin: reporter.host.stdin, onImage: () => reporter.progress(0, 1) };
  const threads = { worker: 'dist/cli/worker.js', context: conversion, count, isOptional: true };
  return runInOrder(inputs, {
    job: stagingJob(conversion, count > 0 ? undefined : hooks),
    pathOf: ({ path }) => path,
    present(input, outcome) {
      if (count > 0 && !outcome.error) reporter.progress(0, outcome.value.images);
      return { input, outcome };
    },
    threads: count > 0 ? threads : undefined,
  });
}

async function convertToStdout(path: string, conversion: Conversion, reporter: Reporter): Promise<void> {
  const { host } = reporter;
  if (host.outScreen) throw new UsageError("standard output is a terminal; redirect it, or use 'show'");
  await convertImages(path === '-' ? { source: host.stdin() } : { path }, conversion, {
    write(piece, isNewImage) {
      reporter.printRaw(piece);
      reporter.progress(0, isNewImage ? 1 : 0);
    },
    remark: (remark) => reporter.remark(path, remark),
  }).catch((error) => reporter.refuse(path, error));
}

export async function convert(words: string[], givenFlags: ConvertFlags, reporter: Reporter): Promise<void> {
  const { paths: given, flags } = withOutput(words, givenFlags);
  const encoding = readEncoding(given, flags);
  const settings = settingsOf(flags);
  // Listed first, so that no output can turn up as an input.
  const inputs = [...(await findInputs(given, flags.filesFrom, reporter))];
  const paths = inputs.map(({ path }) => path);
  if (!paths.length) return;
  if (flags.output && paths.length > 1)
    throw new UsageError(`-o takes one input file, but ${paths.length} match; use --out-dir and --to`);
  if (flags.output === '-') return convertToStdout(paths[0], { settings, encoding, staging: tmpdir() }, reporter);

  const outputs = new Outputs(paths, flags.force === true);
  reporter.fileTotal = paths.length;
  try {
    // A stream cannot be read again, so a refusal must come before it is.
    if (paths.length === 1) outputs.checkTarget(paths[0], targetOf(inputs[0], flags, encoding.to));
  } catch (error) {
    return reporter.refuse(paths[0], error);
  }
  const staging = new Staging();
  try {
    const conversion = { settings, encoding, staging: staging.beside(flags.outDir ?? dirname(flags.output ?? '')) };
    for await (const { input, outcome } of stageAll(
      inputs,
      conversion,
      chooseThreads(paths, flags.threads),
      reporter,
    )) {
      const { path } = input;
      try {
        if (outcome.error) throw outcome.error;
        const { files, remarks, failure } = outcome.value;
        for (const remark of failure ? [...remarks, failure] : remarks) reporter.remark(path, remark);
        if (!failure) await outputs.place(path, files, targetOf(input, flags, encoding.to), staging);
      } catch (error) {
        reporter.refuse(path, error);
      }
      reporter.progress(1, 0);
    }
  } finally {
    staging.close();
  }
}
