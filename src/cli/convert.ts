import { mkdirSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';
import { runHere } from '../node/batch/here.js';
import type { Outcome } from '../node/batch/job.js';
import { runInThreads } from '../node/batch/threads.js';
import { packageFile } from '../node/locations.js';
import { type ConvertFlags, readEncoding, targetOf } from './convert-flags.js';
import { type Conversion, convertImages, type Staged, stageWork, type Task } from './convert-job.js';
import { findInputs } from './inputs.js';
import { Outputs } from './outputs.js';
import { type Reporter, UsageError } from './reporter.js';

/** Less work than this is done before threads would have started. */
const THREADS_FROM_FILES = 200;
const THREADS_FROM_BYTES = 0x400000;
const INTERRUPTS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

function sizeAt(path: string): number {
  try {
    return statSync(path).size;
  } catch {
    return 0;
  }
}

function chooseThreads(paths: string[], asked: number | undefined): number {
  if (paths.includes('-')) return 0;
  if (asked !== undefined) return Math.min(asked, paths.length);
  const threads = Math.min(availableParallelism(), paths.length);
  const isLong =
    paths.length >= THREADS_FROM_FILES || paths.reduce((sum, path) => sum + sizeAt(path), 0) >= THREADS_FROM_BYTES;
  return threads > 1 && isLong ? threads : 0;
}

/** Lends a hidden folder inside `folder`, and removes it whatever happens. */
async function withStaging(folder: string, use: (staging: string) => Promise<void>): Promise<void> {
  mkdirSync(folder, { recursive: true });
  const staging = mkdtempSync(join(folder, '.pnm-wasm-'));
  const clean = (): void => {
    rmSync(staging, { recursive: true, force: true, maxRetries: 10, retryDelay: 10 });
    for (const signal of INTERRUPTS) process.off(signal, onInterrupt);
  };
  const onInterrupt = (signal: NodeJS.Signals): void => {
    clean();
    process.kill(process.pid, signal);
  };
  for (const signal of INTERRUPTS) process.on(signal, onInterrupt);
  await use(staging).finally(clean);
}

async function* stageAll(
  paths: string[],
  conversion: Conversion,
  threads: number,
  reporter: Reporter,
): AsyncGenerator<Outcome<Task, Staged>> {
  const tasks = paths.map((path, number) => ({ path, number }));
  if (!threads) {
    const hooks = { stdin: reporter.host.stdin, onImage: () => reporter.progress(0, 1) };
    return yield* runHere(tasks, stageWork(conversion, hooks), (outcome) => outcome);
  }
  const pool = {
    worker: packageFile('dist/cli/worker.js'),
    job: (context: Conversion) => stageWork(context),
    context: conversion,
    threads,
    isEager: true,
    toMessage: (task: Task) => task,
  };
  for await (const outcome of runInThreads(tasks, pool)) {
    if (!outcome.error) reporter.progress(0, outcome.value.images);
    yield outcome;
  }
}

async function convertToStdout(path: string, job: Omit<Conversion, 'staging'>, reporter: Reporter): Promise<void> {
  const { host } = reporter;
  if (host.outScreen) throw new UsageError("standard output is a terminal; redirect it, or use 'show'");
  const write = (bytes: Uint8Array): void => {
    reporter.printRaw(bytes);
    reporter.progress(0, 1);
  };
  await convertImages(path === '-' ? host.stdin() : path, job, write, (warnings) =>
    reporter.warn(path, warnings),
  ).catch((error) => reporter.refuse(path, error));
}

export async function convert(given: string[], flags: ConvertFlags, reporter: Reporter): Promise<void> {
  const encoding = readEncoding(given, flags);
  const { color, maxBytes, maxHeaderBytes } = flags;
  const options = { color, maxBytes, maxHeaderBytes, mode: flags.recover ? 'recover' : 'default' } as const;
  // Listed first, so that no output can turn up as an input.
  const inputs = [...(await findInputs(given, flags.filesFrom, reporter))];
  const paths = inputs.map(({ path }) => path);
  if (flags.output === '-') return convertToStdout(paths[0], { options, encoding }, reporter);

  const outputs = new Outputs(paths, !!flags.force);
  reporter.fileTotal = paths.length;
  try {
    // A stream cannot be read again, so a refusal must come before it is.
    if (paths.length === 1) outputs.checkTarget(paths[0], targetOf(inputs[0], flags, encoding.to));
  } catch (error) {
    return reporter.refuse(paths[0], error);
  }
  await withStaging(flags.outDir ?? dirname(flags.output as string), async (staging) => {
    const threads = chooseThreads(paths, flags.threads);
    for await (const outcome of stageAll(paths, { options, encoding, staging }, threads, reporter)) {
      const { path, number } = outcome.item;
      try {
        if (outcome.error) throw outcome.error;
        reporter.warn(path, outcome.value.warnings);
        outputs.place(path, outcome.value.files, targetOf(inputs[number], flags, encoding.to));
      } catch (error) {
        reporter.refuse(path, error);
      }
      reporter.progress(1, 0);
    }
  });
}
