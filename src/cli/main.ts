import '../fallback.js';
import { readFileSync } from 'node:fs';
import { Command, CommanderError, Option } from 'commander';
import { packageFile } from '../internal/index.js';
import { check } from './check.js';
import { OUTPUT_FORMATS } from './convert/formats.js';
import { addPictureFlags, addReadingFlags, between, noDataOption } from './flags.js';
import { ClosedPipe, type Host } from './host.js';
import { info } from './info.js';
import { statusOf } from './paths.js';
import { Reporter, UsageError } from './reporter.js';

const EXAMPLES = [
  'info scan.pgm renders/',
  'info --json - < frames.ppm',
  'check --strict dataset/',
  'check --files-from list.txt',
  'convert render.ppm render.png',
  'convert depth.pfm depth.png --range auto',
  'convert dataset/ --out-dir thumbnails/ --to png --resize 256x256 --fit inside',
  'convert cut-short.ppm --recover --color gray --maxval 15 --plain -o small.pgm',
  'show render.ppm',
];

function examplesOf(name: string): string {
  const lines = EXAMPLES.filter((line) => line.startsWith(name)).map((line) => `  pnm-wasm ${line}\n`);
  return `\nExamples:\n${lines.join('')}\nExit status: 0 if all went well, 1 for bad files, 2 for bad usage.`;
}

// These need much code that the other commands do not.
const convert: typeof import('./convert/command.js').convert = async (...given) =>
  (await import('./convert/command.js')).convert(...given);
const show: typeof import('./show.js').show = async (...given) => (await import('./show.js')).show(...given);

function createProgram(reporter: Reporter): Command {
  const program = new Command('pnm-wasm')
    .description('Inspect, check, convert and show Netpbm images (PBM, PGM, PPM, PAM, PFM).')
    .version(JSON.parse(readFileSync(packageFile('package.json'), 'utf8')).version, '-v, --version')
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
      .argument('[input...]', "files, folders, patterns, or '-' for standard input")
      .addHelpText('after', examplesOf(name))
      .action((paths, flags) => action(paths, flags, reporter));

  add('info', 'print a line for each image', info)
    .option('--json', 'print JSON Lines')
    .option('--stats', "add each channel's minimum, maximum, mean and deviation")
    .addOption(noDataOption());
  add('check', 'decode everything, and name each fault and its cause', check)
    .option('--strict', 'count warnings as faults')
    .option('--json', 'print a line of JSON for each finding');
  addPictureFlags(add('convert', 'write PNG or any Netpbm format, from either', convert))
    .option('-o, --output <file>', "the output of one input; '-' is standard output")
    .option('--out-dir <folder>', 'where the outputs of many inputs go')
    .addOption(new Option('--to <format>', "by default, what -o's extension says").choices(OUTPUT_FORMATS))
    .option('--plain', 'write samples as text')
    .option('--maxval <number>', 'scale samples to this', between(1, 65535))
    .option('--keep-depth', 'record a depth such as 4 or 12 bits in a PNG, so that the same numbers come back')
    .addOption(new Option('--color <channels>', 'change the channels').choices(['gray', 'rgb', 'rgba']))
    .option('--force', 'replace existing files')
    .option('--skip-existing', 'pass over inputs whose output exists, to resume a job')
    .option('--full-names', 'name outputs after the whole input path: a/b.ppm gives a/b.ppm.png')
    .option('--threads <number>', 'worker threads; by default one a core for a long job', between(0, 1024));
  addPictureFlags(add('show', 'draw each image in the terminal', show))
    .option('--width <columns>', 'by default the picture fits the terminal', between(1, 10000))
    .addOption(
      new Option('--ansi <when>', "colour codes; 'auto' is on a terminal only (default: always)").choices([
        'always',
        'auto',
        'never',
      ]),
    );
  program.commands.forEach(addReadingFlags);
  return program;
}

/** A file, or a pipe, with no command before it is shown. */
async function withCommand(parameters: string[], program: Command, host: Host): Promise<string[]> {
  const [first] = parameters;
  const isKnown = first === 'help' || /^-./.test(first) || program.commands.some((command) => command.name() === first);
  const isInput = first === undefined ? await host.hasPipedInput?.() : /^-$|[./\\*?[{]/.test(first) || statusOf(first);
  return !isKnown && isInput ? ['show', '--ansi', 'auto', ...parameters] : parameters;
}

/** Runs the command, and gives its exit status. */
export async function main(parameters: string[], host: Host): Promise<number> {
  const reporter = new Reporter(host);
  try {
    const program = createProgram(reporter);
    await program.parseAsync(await withCommand(parameters, program, host), { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode ? 2 : 0;
    if (!(error instanceof ClosedPipe)) {
      reporter.notify(`error: ${(error as Error).message}`);
      return error instanceof UsageError ? 2 : 1;
    }
  } finally {
    reporter.eraseProgress();
  }
  return reporter.hasFailed ? 1 : 0;
}
