import type { Fault } from './messages.js';

const MOST_INFLATED_BYTES = 2 ** 30;

export function isGzip(start: Uint8Array | undefined): boolean {
  return start?.[0] === 0x1f && start[1] === 0x8b;
}

/** A file's contents. Where its gzip data goes wrong, they are as much as the browser has given by then. */
export async function contentsOf(file: Blob): Promise<{ blob: Blob; fault?: Fault }> {
  if (!isGzip(new Uint8Array(await file.slice(0, 2).arrayBuffer()))) return { blob: file };
  const reader = file.stream().pipeThrough(new DecompressionStream('gzip')).getReader();
  const pieces: Uint8Array<ArrayBuffer>[] = [];
  let length = 0;
  let fault: Fault | undefined;
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      pieces.push(next.value);
      length += next.value.length;
      if (length <= MOST_INFLATED_BYTES) continue;
      fault = { message: 'Only the first GiB of the gzip data is read; gunzip the file to see it all' };
      await reader.cancel();
    }
  } catch {
    fault = { message: 'The gzip data is damaged, cut short, or followed by more, so the picture may be wrong' };
  }
  return { blob: new Blob(pieces), fault };
}
