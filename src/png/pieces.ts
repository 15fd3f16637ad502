import { isTurnDue, takeTurn } from '../streams/turns.js';
import type { RowChunks } from '../transform/row-chunks.js';
import { chunk, opening } from './chunks.js';
import { type Deflater, openDeflater } from './deflate.js';
import { chooseMethod } from './method.js';
import { chooseFormat, type PngFormat } from './pixel-format.js';
import { Scanlines } from './scanlines.js';

/** Work that has begun. The promise is wrapped, because a generator would wait for a bare one. */
interface Started<Result> {
  result: Promise<Result>;
}

/** Its failure is heard when its turn comes, or not at all if an earlier one has ended the work. */
function quietly<Value>(promise: Promise<Value>): Promise<Value> {
  promise.catch(() => {});
  return promise;
}

/** Gives the results in order, while up to `most` jobs run. A result never waits for the next job to start. */
async function* overlap<Result>(jobs: AsyncGenerator<Started<Result>>, most: number): AsyncGenerator<Result> {
  const running: Promise<Result>[] = [];
  // Few at first, so that a reader who takes nothing does not have much read on its behalf.
  let allowed = Math.min(2, most);
  let starting: Promise<IteratorResult<Started<Result>>> | undefined;
  try {
    for (;;) {
      if (running.length < allowed) starting ??= quietly(jobs.next());
      const oldestHasEnded = running[0]?.then(() => undefined);
      const next = await Promise.race([oldestHasEnded, starting].filter((event) => event !== undefined));
      if (!next) {
        yield await running[0];
        running.shift();
        allowed = most;
        continue;
      }
      if (next.done) break;
      running.push(quietly(next.value.result));
      starting = undefined;
    }
    for (const result of running) yield await result;
  } finally {
    // Not awaited: the jobs may be waiting for a source that has stalled.
    quietly(jobs.return(undefined));
  }
}

/** Filters each chunk of rows, and starts to compress it. */
async function* compress(
  rows: RowChunks,
  format: PngFormat,
  deflater: Deflater,
): AsyncGenerator<Started<Uint8Array[]>> {
  const lines = new Scanlines(rows, format);
  try {
    for await (const samples of rows.chunks) {
      if (isTurnDue()) await takeTurn();
      lines.load(samples);
      const method = await chooseMethod(lines, deflater);
      if (isTurnDue()) await takeTurn();
      const filtered = lines.filtered(method.filter, 0, lines.count);
      yield { result: deflater.push(filtered, method, (before) => lines.checksum(filtered, before)) };
    }
  } finally {
    lines.close();
  }
}

/** A PNG file, piece by piece, of rows that come top first. */
export async function* pngPieces(rows: RowChunks): AsyncGenerator<Uint8Array> {
  const format = chooseFormat(rows.shape, rows.size);
  const deflater = openDeflater();
  let start: Uint8Array | undefined = opening(rows.shape, format);
  try {
    for await (const pieces of overlap(compress(rows, format, deflater), deflater.pushesAtOnce)) {
      if (start) yield start;
      start = undefined;
      if (pieces.length) yield chunk('IDAT', ...pieces);
    }
    yield chunk('IDAT', ...(await deflater.end()));
    yield chunk('IEND');
  } finally {
    deflater.abort();
  }
}
