import { availableParallelism, tmpdir } from 'node:os';
import { dirname } from 'node:path';
import type { Outcome } from '../../node/batch/job.js';
import { runInOrder } from '../../node/batch/run.js';
import { settingsOf } from '../flags.js';
import { findInputs, type Input } from '../inputs/find-inputs.js';
import { statusOf } from '../paths.js';
import { type Reporter, UsageError } from '../reporter.js';
import { countOf } from '../text.js';
import { type ConvertFlags, readEncoding, withOutput } from './check-flags.js';
import { type Conversion, convertImages, type Staged, stagingJob } from './job.js';
import { targetOf } from './names.js';
import { Outputs } from './outputs.js';
import { unfinished } from './resume.js';
import { Staging } from './staging.js';

/** Less work than this is done before threads would have started. */
const THREADS_FROM_FILES = 200;
const THREADS_FROM_BYTES = 0x400000;
/** A guess at how much larger a compressed input really is. */
const INFLATION = 100;

/** The outcome of one or two files needs no count, unless some are skipped. */
const COUNTED_FROM_FILES = 3;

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

/** Where each input goes. */
interface Destination {
  folder: string;
  targetOf(input: Input): string;
  outputs: Outputs;
}

/** Gives the number of inputs that have been written. */
async function convertToFiles(
  inputs: Input[],
  job: Omit<Conversion, 'staging'>,
  { folder, targetOf, outputs }: Destination,
  askedThreads: number | undefined,
  reporter: Reporter,
): Promise<number> {
  const paths = inputs.map(({ path }) => path);
  try {
    // A stream cannot be read again, so a refusal must come before it is.
    if (inputs.length === 1) outputs.checkTarget(paths[0], targetOf(inputs[0]));
  } catch (error) {
    reporter.refuse(paths[0], error);
    return 0;
  }
  reporter.fileTotal = inputs.length;
  let written = 0;
  const staging = new Staging();
  try {
    const conversion = { ...job, staging: staging.beside(folder) };
    const threads = chooseThreads(paths, askedThreads);
    for await (const { input, outcome } of stageAll(inputs, conversion, threads, reporter)) {
      const { path } = input;
      try {
        if (outcome.error) throw outcome.error;
        const { files, remarks, failure } = outcome.value;
        for (const remark of failure ? [...remarks, failure] : remarks) reporter.remark(path, remark);
        if (!failure) {
          await outputs.place(path, files, targetOf(input), staging);
          written++;
        }
      } catch (error) {
        reporter.refuse(path, error);
      }
      reporter.progress(1, 0);
    }
  } finally {
    staging.close();
  }
  return written;
}

export async function convert(words: string[], givenFlags: ConvertFlags, reporter: Reporter): Promise<void> {
  const { paths: given, flags } = withOutput(words, givenFlags);
  const encoding = readEncoding(given, flags);
  const settings = settingsOf(flags);
  // Listed first, so that no output can turn up as an input.
  const inputs = [...(await findInputs(given, flags.filesFrom, reporter, true))];
  const paths = inputs.map(({ path }) => path);
  if (!paths.length) return;
  if (flags.output && paths.length > 1)
    throw new UsageError(`-o takes one input file, but ${paths.length} match; use --out-dir and --to`);
  if (flags.output === '-') return convertToStdout(paths[0], { settings, encoding, staging: tmpdir() }, reporter);

  const destination: Destination = {
    folder: flags.outDir ?? dirname(flags.output ?? ''),
    targetOf: (input) => targetOf(input, flags, encoding.to),
    outputs: new Outputs(paths, flags.force === true),
  };
  const wanted = flags.skipExisting ? unfinished(inputs, destination.targetOf, destination.outputs) : inputs;
  const written =
    wanted.length > 0 ? await convertToFiles(wanted, { settings, encoding }, destination, flags.threads, reporter) : 0;
  if (inputs.length < COUNTED_FROM_FILES && !flags.skipExisting) return;
  const skipped = inputs.length - wanted.length;
  const failed = wanted.length - written;
  reporter.notify(`${countOf(inputs.length, 'file')}: ${written} written, ${skipped} skipped, ${failed} failed`);
}
