import type { Fault } from './messages.js';

const MOST_INFLATED_BYTES = 2 ** 30;
/** A member that fails with so many ends is damaged. */
const MOST_MISSES = 16;
const TOO_LARGE = 'Only the first GiB of the gzip data is read; gunzip the file to see it all';
const DAMAGED =
  'The gzip data is damaged, cut short, or followed by something else. The browser drops what is near that place and after it, so gunzip the file to see all that is left';

export function isGzip(start: Uint8Array | undefined): boolean {
  return start?.[0] === 0x1f && start[1] === 0x8b;
}

/** Where a member may begin. The same bytes may also stand inside one, by chance. */
function possibleStarts(bytes: Uint8Array): number[] {
  const starts: number[] = [];
  for (let at = bytes.indexOf(0x1f, 1); at >= 0; at = bytes.indexOf(0x1f, at + 1)) {
    const isDeflate = bytes[at + 2] === 8 && bytes[at + 3] < 0x20;
    if (isDeflate && isGzip(bytes.subarray(at))) starts.push(at);
  }
  return starts;
}

/** What a browser makes of these bytes, or a little over `mostBytes` of that. */
async function inflate(packed: Blob, mostBytes: number): Promise<{ blob: Blob; isWhole: boolean }> {
  const reader = packed.stream().pipeThrough(new DecompressionStream('gzip')).getReader();
  const pieces: Uint8Array<ArrayBuffer>[] = [];
  let length = 0;
  let isWhole = true;
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      pieces.push(next.value);
      length += next.value.length;
      if (length > mostBytes) await reader.cancel();
    }
  } catch {
    isWhole = false;
  }
  return { blob: new Blob(pieces), isWhole };
}

/** A file's contents. Where its gzip data goes wrong, they are as much as the browser has given by then. */
export async function contentsOf(file: Blob): Promise<{ blob: Blob; fault?: Fault }> {
  if (!isGzip(new Uint8Array(await file.slice(0, 2).arrayBuffer()))) return { blob: file };
  // A browser reads just one member, and fails unless it is given exactly that. So each possible end is tried in turn.
  const ends = [...possibleStarts(new Uint8Array(await file.arrayBuffer())), file.size];
  let blob = new Blob([]);
  let start = 0;
  let misses = 0;
  for (const end of ends) {
    const member = await inflate(file.slice(start, end), MOST_INFLATED_BYTES - blob.size);
    if (!member.isWhole && end < file.size && misses++ < MOST_MISSES) continue;
    blob = new Blob([blob, member.blob]);
    if (blob.size > MOST_INFLATED_BYTES) return { blob, fault: { message: TOO_LARGE } };
    if (!member.isWhole) return { blob, fault: { message: DAMAGED } };
    start = end;
    misses = 0;
  }
  return { blob };
}
