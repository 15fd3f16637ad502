import { Readable } from 'node:stream';
import { main as built } from 'pnm-wasm/command';
import { bytes } from './bytes.js';
import { IS_WINDOWS } from './programs.js';

/** A backslash in a path, or two in JSON, but not that of an escape such as \u001b. */
const SEPARATOR = /(?<=[\w:)\]*}])\\\\?(?=[\w*.{[])(?!u[\da-f]{4})/g;

/** What was printed, with its paths as they would be on Linux. */
export function withSlashes(printed) {
  return IS_WINDOWS ? printed.replace(SEPARATOR, '/') : printed;
}

/**
 * Runs the command in this process. In `line`, a word that begins with @ is a path in the folder. A test that reaches into
 * the command's modules passes the source's `main`.
 */
export async function run(folder, line, { main = built, stdin = '', ...host } = {}) {
  const words = (Array.isArray(line) ? line : line.split(' ')).filter(Boolean);
  const [out, err] = [[], []];
  const status = await main(
    words.map((word) => (word[0] === '@' ? folder.at(word.slice(1)) : word)),
    {
      stdin: () => Readable.from([bytes(stdin)]),
      wholeStdin: async () => bytes(stdin),
      out: (data) => out.push(Buffer.from(data)),
      err: (line) => err.push(line),
      ...host,
    },
  );
  const shorten = (printed) => withSlashes(printed).replaceAll(`${withSlashes(folder.at())}/`, '');
  return { status, out: shorten(`${Buffer.concat(out)}`), err: shorten(err.join('')) };
}
