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

/** `notes` are its lines of comment. */
export function headerWith(notes: string[], header: Header, scale: number | string | undefined): Uint8Array {
  const { magic, width, height, channels, maxval, tupleType } = header;
  const named = tupleType ? [`TUPLTYPE ${tupleType}`] : [];
  const numbers =
    magic === 'P7'
      ? [`WIDTH ${width}`, `HEIGHT ${height}`, `DEPTH ${channels}`, `MAXVAL ${maxval}`, ...named, 'ENDHDR']
      : [`${width} ${height}`, ...(isBitmap(magic) ? [] : [isFloat(magic) ? scale : maxval])];
  return toUtf8(`${[magic, ...notes, ...numbers].join('\n')}\n`);
}

function checkTupleType(tupleType: string): void {
  if (/[\r\n\0]/.test(tupleType) || tupleType !== tupleType.trim()) {
    throw new RangeError('tupleType must not hold a line break or NUL, nor begin or end with whitespace');
  }
  if (byteLength(tupleType) > TUPLE_TYPE_BYTES)
    throw new RangeError(`tupleType must be at most ${TUPLE_TYPE_BYTES} bytes long`);
}

export function encodeHeader(header: Header): Uint8Array {
  const { magic, scale } = header;
  if (magic === 'P7') checkTupleType(header.tupleType);
  const limit = magic === 'P7' ? PAM_LINE : isPlain(header) ? PLAIN_LINE : Infinity;
  const notes = header.comments.flatMap((comment) => commentLines(comment, limit));
  return headerWith(notes, header, scale === -1 ? '-1.0' : scale);
}
