import { tmpdir } from 'node:os';
import { countOf, type FileResult, isGranted, runInOrder } from '../../internal/index.js';
import { settingsOf } from '../flags.js';
import { findInputs, type Input } from '../inputs/find-inputs.js';
import { requestOf, statusOf } from '../paths.js';
import { type Reporter, UsageError } from '../reporter.js';
import { describeFiles } from '../text.js';
import { type ConvertFlags, readEncoding, withOutput } from './check-flags.js';
import { type Conversion, convertImages, type Recipe, type Staged, stagingJob } from './conversion.js';
import { unrepairedName } from './names.js';
import { Outputs } from './outputs.js';
import { unfinished } from './resume.js';
import { Staging } from './staging.js';

/** Inputs that are so large together take longer than threads do to start. */
const LONG_FROM_BYTES = 0x400000;
/** One file gains nothing from a thread. But repairing it, or finding why it is bad, would block an interrupt for long. */
const LONG_ALONE_FROM_BYTES = 0x4000000;
/** Only names cross threads, which takes about so long for a file. */
const SENDING_MS = 0.05;
/** About how much larger a compressed input really is. */
const INFLATION = 100;

/** What a pipe holds. With larger pieces, the programs before and after us would wait for each other. */
const PIPE_BYTES = 0x10000;

/** The result of one or two files needs no count, unless some are skipped. */
const COUNTED_FROM_FILES = 3;

function isLong(paths: string[], { settings }: Recipe): boolean {
  const least = paths.length > 1 || settings.mode === 'recover' ? LONG_FROM_BYTES : LONG_ALONE_FROM_BYTES;
  let bytes = 0;
  return paths.some((path) => {
    bytes +=
      (statusOf(path)?.size ?? 0) * (/\.gz$/i.test(path) || (paths.length > 1 && /\.png$/i.test(path)) ? INFLATION : 1);
    return bytes >= least;
  });
}

function stageAll(
  inputs: Input[],
  conversion: Conversion,
  asked: number | undefined,
  reporter: Reporter,
): AsyncGenerator<{ input: Input; result: FileResult<Staged> }> {
  const paths = inputs.map(({ path }) => path);
  return runInOrder(inputs, {
    job: stagingJob(conversion, { stdin: reporter.host.stdin, onImage: () => reporter.progress(0, 1) }),
    requestOf,
    present: (input: Input, result) => ({ input, result }),
    threads: {
      worker: 'dist/cjs/cli/worker.cjs',
      context: conversion,
      asked: paths.includes('-') ? 0 : asked,
      isRequired: false,
      isLong: asked === undefined && isLong(paths, conversion),
      sendingMs: SENDING_MS,
    },
  });
}

async function convertToStdout(path: string, conversion: Conversion, reporter: Reporter): Promise<void> {
  const { host } = reporter;
  if (host.outScreen) throw new UsageError("standard output is a terminal; redirect it, or use 'show'");
  await convertImages(path === '-' ? { source: host.stdin() } : { path }, conversion, {
    // PNG is compressed in large pieces.
    chunkBytes: conversion.encoding.to === 'png' ? undefined : PIPE_BYTES,
    write(piece, isNewImage) {
      reporter.printRaw(piece);
      reporter.progress(0, isNewImage ? 1 : 0);
    },
    remark: (remark) => reporter.remark(path, remark),
  }).catch((error) => reporter.refuse(path, error));
}

/** Gives the number of inputs that have been written. */
async function convertToFiles(
  inputs: Input[],
  recipe: Recipe,
  outputs: Outputs,
  askedThreads: number | undefined,
  reporter: Reporter,
): Promise<number> {
  const paths = inputs.map(({ path }) => path);
  try {
    // A stream cannot be read again, so a refusal must come before it is.
    if (inputs.length === 1 && !outputs.resumes) outputs.checkTarget(paths[0], outputs.targetOf(inputs[0]));
  } catch (error) {
    reporter.refuse(paths[0], error);
    return 0;
  }
  reporter.fileTotal = inputs.length;
  let written = 0;
  // An interrupt must be heard while standard input is waited for.
  if (paths.includes('-')) reporter.host.stdin().mayBlock = false;
  const staging = new Staging();
  try {
    const conversion = { ...recipe, staging: staging.beside(outputs.folder) };
    for await (const { input, result } of stageAll(inputs, conversion, askedThreads, reporter)) {
      const { path } = input;
      try {
        if (result.error) throw result.error;
        const { files, images, remarks } = result.value;
        reporter.progress(0, images);
        for (const remark of remarks) reporter.remark(path, remark);
        if (files.length > 0) {
          const isRight = remarks.every(({ label }) => label !== 'error');
          const target = isRight ? outputs.targetOf(input) : unrepairedName(outputs.targetOf(input));
          const names = await outputs.place(path, files, target, staging);
          if (!isRight || names.length > 1)
            reporter.remark(path, { label: 'note', problem: `Wrote ${describeFiles(names)}` });
          if (isRight) written++;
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
  const recipe = { settings: settingsOf(flags), encoding };
  // Listed first, so that no output can turn up as an input.
  const inputs = [...(await findInputs(given, flags.filesFrom, reporter.host, reporter.remark.bind(reporter), true))];
  const paths = inputs.map(({ path }) => path);
  if (!paths.length) return;
  if (flags.output && paths.length > 1)
    throw new UsageError(`-o takes one input file, but ${paths.length} match; use --out-dir and --to`);
  if (flags.output === '-') {
    const staging = isGranted({ name: 'env' }) ? tmpdir() : '.';
    return convertToStdout(paths[0], { ...recipe, staging }, reporter);
  }

  const outputs = new Outputs(inputs, flags, encoding);
  const wanted = flags.skipExisting ? await unfinished(inputs, outputs, recipe) : inputs;
  const written = wanted.length > 0 ? await convertToFiles(wanted, recipe, outputs, flags.threads, reporter) : 0;
  if (inputs.length < COUNTED_FROM_FILES && !flags.skipExisting) return;
  const skipped = inputs.length - wanted.length;
  const failed = wanted.length - written;
  reporter.notify(`${countOf(inputs.length, 'file')}: ${written} written, ${skipped} skipped, ${failed} failed`);
}
