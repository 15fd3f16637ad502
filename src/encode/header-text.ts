import { isBitmap, isFloat, isPlain } from '../header/magic.js';
import { toUtf8 } from '../text.js';
import type { Header } from '../types.js';
import { PLAIN_LINE } from '../wasm/constants.js';
import { PAM_LINE, TUPLE_TYPE_BYTES } from './tuple-type.js';

function byteLength(text: string): number {
  return toUtf8(text).length;
}

/** Comment lines of at most `limit` bytes. Every piece gets its own '#', so none can start a field. */
function commentLines(comment: string, limit: number): string[] {
  const lines: string[] = [];
  for (const paragraph of comment.split(/\r\n|[\r\n]/)) {
    let line = '# ';
    let length = line.length;
    for (const character of paragraph) {
      const size = character < '\x80' ? 1 : byteLength(character);
      if (length + size > limit) {
        lines.push(line);
        line = '# ';
        length = line.length;
      }
      line += character;
      length += size;
    }
    lines.push(line.trimEnd());
  }
  return lines;
}

function tupleTypeLines(tupleType: string): string[] {
  const line = `TUPLTYPE ${tupleType}`;
  if (/[\r\n\0]/.test(tupleType) || tupleType !== tupleType.trim()) {
    throw new RangeError('tupleType must not hold a line break or NUL, nor begin or end with whitespace');
  }
  if (byteLength(line) > PAM_LINE) throw new RangeError(`tupleType must be at most ${TUPLE_TYPE_BYTES} bytes long`);
  return tupleType ? [line] : [];
}

export function encodeHeader(header: Header): Uint8Array {
  const { magic, width, height, channels, maxval, scale } = header;
  const limit = magic === 'P7' ? PAM_LINE : isPlain(header) ? PLAIN_LINE : Infinity;
  const lines: string[] = [magic, ...header.comments.flatMap((comment) => commentLines(comment, limit))];
  if (magic === 'P7') {
    lines.push(`WIDTH ${width}`, `HEIGHT ${height}`, `DEPTH ${channels}`, `MAXVAL ${maxval}`);
    lines.push(...tupleTypeLines(header.tupleType), 'ENDHDR');
  } else {
    lines.push(`${width} ${height}`);
    if (isFloat(magic)) lines.push(scale === -1 ? '-1.0' : `${scale}`);
    else if (!isBitmap(magic)) lines.push(`${maxval}`);
  }
  return toUtf8(`${lines.join('\n')}\n`);
}
