import '../fallback.js';
import { readFileSync } from 'node:fs';
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { packageFile } from '../node/locations.js';
import { check } from './check.js';
import { convert } from './convert.js';
import { OUTPUT_FORMATS } from './formats.js';
import { ClosedPipe, type Host } from './host.js';
import { info } from './info.js';
import { Reporter, UsageError } from './reporter.js';
import { show } from './show.js';

const EXAMPLES = [
  'info scan.pgm renders/',
  'info --json - < frames.ppm',
  'check --strict dataset/',
  'check --files-from list.txt',
  'convert render.ppm -o render.png',
  'convert dataset/ --out-dir png/ --to png',
  'convert cut-short.ppm --recover --color gray --maxval 15 --plain -o small.pgm',
  'show render.ppm',
];

function examplesOf(name: string): string {
  const lines = EXAMPLES.filter((line) => line.startsWith(name)).map((line) => `  pnm-wasm ${line}\n`);
  return `\nExamples:\n${lines.join('')}\nExit status: 0 if all went well, 1 for bad files, 2 for bad usage.`;
}

function between(lowest: number, highest: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && +text >= lowest && +text <= highest) return +text;
    throw new InvalidArgumentError(`It must be a whole number from ${lowest} to ${highest}.`);
  };
}

function createProgram(reporter: Reporter): Command {
  const program = new Command('pnm-wasm')
    .description('Inspect, check, convert and show Netpbm images (PBM, PGM, PPM, PAM, PFM).')
    .version(JSON.parse(readFileSync(packageFile('package.json'), 'utf8')).version)
    .addHelpText('after', examplesOf(''))
    .exitOverride()
    .configureOutput({
      writeOut: (text) => reporter.printRaw(text),
      writeErr: (text) => {
        for (const line of text.trimEnd().split('\n')) reporter.notify(line);
      },
    });
  const add = <Flags>(
    name: string,
    description: string,
    action: (paths: string[], flags: Flags, reporter: Reporter) => Promise<void>,
  ): Command =>
    program
      .command(name)
      .description(description)
      .argument('[input...]', "files, folders, or '-' for standard input")
      .addHelpText('after', examplesOf(name))
      .action((paths, flags) => action(paths, flags, reporter));
  const recover = ['--recover', 'keep what can be read of a damaged image'] as const;

  add('info', 'print a line for each image', info).option('--json', 'print JSON Lines');
  add('check', 'decode everything, and name each fault', check).option('--strict', 'count warnings as faults');
  add('convert', 'write PNG or any Netpbm format', convert)
    .option('-o, --output <file>', "the output of one input; '-' is standard output")
    .option('--out-dir <folder>', 'where the outputs of many inputs go')
    .addOption(new Option('--to <format>', "by default, what -o's extension says").choices(OUTPUT_FORMATS))
    .option('--plain', 'write samples as text')
    .option('--maxval <number>', 'scale samples to this', between(1, 65535))
    .addOption(new Option('--color <channels>', 'change the channels').choices(['gray', 'rgb', 'rgba']))
    .option(...recover)
    .option('--force', 'replace existing files')
    .option('--full-names', 'name outputs after the whole input path: a/b.ppm gives a/b.ppm.png')
    .option('--threads <number>', 'worker threads; by default one a core for a long job', between(0, 1024));
  add('show', 'draw each image in the terminal', show)
    .option('--width <columns>', 'by default the picture fits the terminal', between(1, 10000))
    .option(...recover);

  const size = between(0, Number.MAX_SAFE_INTEGER);
  for (const command of program.commands) {
    command
      .option('--files-from <list>', "read input paths, a line each or NUL-separated; '-' is standard input")
      .option('--max-bytes <number>', 'the largest image to hold in memory (default: 1 GiB)', size)
      .option('--max-header-bytes <number>', 'the longest header to accept (default: 1 MiB)', size);
  }
  return program;
}

/** Runs the command, and gives its exit status. */
export async function main(parameters: string[], host: Host): Promise<number> {
  const reporter = new Reporter(host);
  try {
    await createProgram(reporter).parseAsync(parameters, { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode ? 2 : 0;
    if (!(error instanceof ClosedPipe)) {
      reporter.notify(`error: ${(error as Error).message}`);
      return error instanceof UsageError ? 2 : 1;
    }
  } finally {
    reporter.eraseProgress();
  }
  return +reporter.hasFailed;
}
