import { Readable } from 'node:stream';
import { main } from '../../src/cli/main.ts';
import { bytes } from './bytes.js';

/** Runs the command in this process. In `line`, a word that begins with @ is a path in the folder. */
export async function run(folder, line, { stdin = '', ...host } = {}) {
  const words = (Array.isArray(line) ? line : line.split(' ')).filter(Boolean);
  const [out, err] = [[], []];
  const status = await main(
    words.map((word) => (word[0] === '@' ? folder.at(word.slice(1)) : word)),
    {
      stdin: () => Readable.from([bytes(stdin)]),
      out: (data) => out.push(Buffer.from(data)),
      err: (line) => err.push(line),
      ...host,
    },
  );
  const shorten = (printed) => printed.replaceAll(`${folder.at()}/`, '');
  return { status, out: shorten(`${Buffer.concat(out)}`), err: shorten(err.join('')) };
}
