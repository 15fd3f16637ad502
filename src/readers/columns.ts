import { positionOf } from '../cursor.js';
import type { RawParser } from '../raster/raw-parser.js';
import type { InputBuffer, Routine } from '../streams/input-buffer.js';
import type { ColumnSink } from '../strips/types.js';

/** Columns are read about so many bytes at a time. */
const BUFFER_BYTES = 0x4000;

/** Feeds only the columns that the sink takes, for as long as the file finds that quicker. The parser does the rest. */
export function* feedColumns(input: InputBuffer, parser: RawParser, sink: ColumnSink): Routine<void> {
  const { start, length, rowBytes } = sink;
  let buffer: Uint8Array | undefined;
  while (parser.need() > 0 && input.file?.aimAt?.({ offset: positionOf(input) + start, length, rowBytes })) {
    const wanted = Math.min(parser.need() / rowBytes, Math.ceil(BUFFER_BYTES / length));
    buffer ??= new Uint8Array(wanted * length);
    const chunk = yield buffer.subarray(0, wanted * length);
    const rows = Math.floor((chunk?.length ?? 0) / length);
    if (rows === 0) return;
    parser.feedColumns(buffer.subarray(0, rows * length), rows * rowBytes);
    input.seek(positionOf(input) + rows * rowBytes);
  }
}
