import { extname, join, normalize, parse, sep } from 'node:path';
import type { Color } from '../types.js';
import { type Encoding, OUTPUT_FORMATS } from './formats.js';
import type { CommonFlags } from './images.js';
import { type Input, isFolder, NETPBM_EXTENSION } from './inputs.js';
import { UsageError } from './reporter.js';

export interface ConvertFlags extends CommonFlags, Partial<Encoding> {
  output?: string;
  outDir?: string;
  fullNames?: boolean;
  color?: Color;
  recover?: boolean;
  force?: boolean;
  threads?: number;
}

function must(condition: unknown, message: string): asserts condition {
  if (!condition) throw new UsageError(message);
}

/** What to write, from flags that agree with one another. */
export function readEncoding(paths: string[], flags: ConvertFlags): Encoding {
  const { output, outDir, plain, maxval, color } = flags;
  must(!output !== !outDir, 'say where to write, with either -o FILE or --out-dir FOLDER');
  const isSingle = paths.length <= 1 && flags.filesFrom === undefined && !paths.some(isFolder);
  must(outDir || isSingle, '-o takes one input file; use --out-dir and --to for more');
  must(!output || !isFolder(output), `${output} is a folder; use --out-dir`);

  const named = OUTPUT_FORMATS.find((format) => `.${format}` === extname(output ?? '').toLowerCase());
  const to = flags.to ?? named;
  must(to, `say what to write, with --to ${OUTPUT_FORMATS.join('|')}`);
  must(!named || (named === 'png') === (to === 'png'), `--to ${to} does not fit the name ${output}`);
  must(!plain || !['png', 'pam', 'pfm'].includes(to), `--plain works with pbm, pgm, ppm and pnm, not ${to}`);
  must(!maxval || to !== 'pfm', 'pfm holds floats, and has no --maxval');
  must(!maxval || to !== 'png' || maxval === 255 || maxval === 65535, 'png needs --maxval 255 or 65535');
  must(!maxval || to !== 'pbm' || maxval === 1, 'pbm needs --maxval 1');
  must(color !== 'rgba' || to === 'png' || to === 'pam', `--color rgba works with png and pam, not ${to}`);
  must(color !== 'rgb' || (to !== 'pbm' && to !== 'pgm'), `--color rgb does not fit ${to}`);
  return { to, plain, maxval };
}

/** Where an input's output goes, before any numbering of frames. It never leaves --out-dir. */
export function targetOf({ path, name }: Input, { output, outDir = '', fullNames }: ConvertFlags, to: string): string {
  if (output) return output;
  if (!fullNames || path === '-') return join(outDir, `${name.replace(NETPBM_EXTENSION, '')}.${to}`);
  const whole = normalize(path);
  const parts = whole.slice(parse(whole).root.length).split(sep);
  return `${join(outDir, ...parts.filter((part) => part !== '..'))}.${to}`;
}
