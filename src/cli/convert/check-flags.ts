import { basename, extname, sep } from 'node:path';
import type { Encoding } from '../../internal/index.js';
import type { ReadingFlags } from '../flags.js';
import { isFolder, isPattern, NOT_UTF8, statusOf } from '../paths.js';
import { UsageError } from '../reporter.js';
import { fitsPng, OUTPUT_FORMATS } from './formats.js';

const NOT_WRITTEN = /^(jpe?g|webp|avif|gif|tiff?|bmp|jxl)$/;

export interface ConvertFlags extends ReadingFlags, Partial<Encoding> {
  output?: string;
  outDir?: string;
  fullNames?: boolean;
  force?: boolean;
  skipExisting?: boolean;
  threads?: number;
}

function must(condition: unknown, message: string): asserts condition {
  if (!condition) throw new UsageError(message);
}

/** In `convert a.ppm b.png`, and in `… | convert b.png`, the last name is the output, if it is no file yet. */
export function withOutput(paths: string[], flags: ConvertFlags): { paths: string[]; flags: ConvertFlags } {
  const last = paths.at(-1) ?? '';
  if (flags.output || flags.outDir || !extname(last) || paths.length > 2 || isPattern(last)) return { paths, flags };
  if (!statusOf(last)) return { paths: paths.slice(0, -1), flags: { ...flags, output: last } };
  must(paths.length === 1, `${last} exists, so it may be an input; to replace it, say -o ${last} --force`);
  return { paths, flags };
}

/** What to write, from flags that agree with one another. */
export function readEncoding(paths: string[], flags: ConvertFlags): Encoding {
  const { output, outDir, plain, maxval, keepDepth, color } = flags;
  must(Boolean(output) !== Boolean(outDir), 'say where to write, with either -o FILE or --out-dir FOLDER');
  must(!(output ?? outDir)?.includes(NOT_UTF8), 'the name of the output is not UTF-8; choose one that is');
  const isSingle = paths.length <= 1 && flags.filesFrom === undefined && !paths.some(isFolder);
  must(outDir || isSingle, '-o takes one input file; use --out-dir and --to for more');
  const namesFolder = output && (isFolder(output) || output.endsWith('/') || output.endsWith(sep));
  must(!namesFolder, `${output} is a folder; use --out-dir`);
  const numbering = 'frames are numbered by themselves: -o f.png gives f-0001.png, f-0002.png and so on';
  must(!/%\d*d(?![a-z])/i.test(basename(output ?? '')), `${output} has a pattern for a number, but ${numbering}`);
  must(!flags.skipExisting || !flags.force, '--skip-existing keeps what --force replaces; leave one out');
  must(!flags.skipExisting || output !== '-', '--skip-existing needs files to write to, not standard output');

  const extension = extname(output ?? '')
    .slice(1)
    .toLowerCase();
  const named = OUTPUT_FORMATS.find((format) => format === extension);
  const to = flags.to ?? named;
  const foreign = NOT_WRITTEN.test(extension) ? `.${extension} files are not written; ` : '';
  must(to, `${foreign}say what to write, with --to ${OUTPUT_FORMATS.join('|')}`);
  must(!named || (named === 'png') === (to === 'png'), `--to ${to} does not fit the name ${output}`);
  must(!plain || !['png', 'pam', 'pfm'].includes(to), `--plain works with pbm, pgm, ppm and pnm, not ${to}`);
  must(!maxval || to !== 'pfm', 'pfm holds floats, and has no --maxval');
  must(
    !maxval || to !== 'png' || fitsPng(maxval),
    'png needs a --maxval of 2^k - 1, such as 1, 15, 255, 4095 or 65535',
  );
  must(!keepDepth || (to === 'png' && !maxval), '--keep-depth works with png, and without --maxval');
  must(!maxval || to !== 'pbm' || maxval === 1, 'pbm needs --maxval 1');
  must(color !== 'rgba' || to === 'png' || to === 'pam', `--color rgba works with png and pam, not ${to}`);
  must(color !== 'rgb' || (to !== 'pbm' && to !== 'pgm'), `--color rgb does not fit ${to}`);
  return { to, plain, keepDepth };
}
