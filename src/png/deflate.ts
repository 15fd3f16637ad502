import { isTurnDue, takeTurn } from '../streams/turns.js';
import { NO_FILTER, PAETH_FILTER, UP_FILTER } from '../wasm/constants.js';
import { wordBytes } from './chunks.js';
import { nodeZlib } from './node-zlib.js';

/** One way to compress rows. */
export interface Method {
  filter: number;
  /** Look for runs only. It is several times as fast, and on photographs no worse. */
  isRunsOnly?: boolean;
  /** Search only a little, to learn whether searching is of any use. */
  isQuick?: boolean;
}

/** The platform's compressor, making one zlib stream. */
export interface Deflater {
  methods: readonly Method[];
  /** How many pushes are worth having under way together. */
  pushesAtOnce: number;
  /** How long these bytes would be. It adds nothing to the stream. */
  measure(bytes: Uint8Array, method: Method): number | Promise<number>;
  /** Gives what is ready. `checksum` carries Adler-32 on over the bytes. */
  push(bytes: Uint8Array, method: Method, checksum: (before: number) => number): Promise<Uint8Array[]>;
  end(): Promise<Uint8Array[]>;
  abort(): void;
}

const SEARCHING: readonly Method[] = [{ filter: NO_FILTER }, { filter: UP_FILTER }, { filter: PAETH_FILTER }];
const ZLIB_HEADER = [0x78, 0x9c];
const EMPTY_LAST_BLOCK = [0x03, 0x00];

/** Finding the runs in so many bytes takes about a millisecond, which is not worth a trip to another thread. */
export const SMALL_BYTES = 0x18000;

/** Node compresses on four threads. */
const NODE_THREADS = 4;

/** zlib takes 256 KiB for each piece from the moment it is handed over, so those of all calls together take turns. */
const MOST_HANDED_OVER = 16;
let handedOver = 0;
const queue: (() => void)[] = [];

async function inTurn(deflate: () => Promise<Uint8Array>): Promise<Uint8Array> {
  if (handedOver < MOST_HANDED_OVER) handedOver++;
  else await new Promise<void>((resolve) => queue.push(resolve));
  try {
    return await deflate();
  } finally {
    // Whoever waits takes over this place, so the count stays as it is.
    const next = queue.shift();
    if (next) next();
    else handedOver--;
  }
}

/** Deflates each piece by itself, ending on a byte, so that each can have its own strategy. */
function nodeDeflater(zlib: NonNullable<ReturnType<typeof nodeZlib>>): Deflater {
  const { Z_BEST_SPEED, Z_DEFAULT_COMPRESSION, Z_RLE, Z_DEFAULT_STRATEGY, Z_SYNC_FLUSH } = zlib.constants;
  const optionsOf = ({ isRunsOnly, isQuick }: Method): object => ({
    level: isQuick ? Z_BEST_SPEED : Z_DEFAULT_COMPRESSION,
    strategy: isRunsOnly ? Z_RLE : Z_DEFAULT_STRATEGY,
    finishFlush: Z_SYNC_FLUSH,
  });
  const waiting: Uint8Array[] = [Uint8Array.from(ZLIB_HEADER)];
  let adler = 1;
  return {
    methods: [...SEARCHING, { filter: PAETH_FILTER, isRunsOnly: true }],
    pushesAtOnce: NODE_THREADS,
    measure: (bytes, method) => zlib.deflateRawSync(bytes, optionsOf(method)).length,
    async push(bytes, method, checksum) {
      adler = checksum(adler);
      const header = waiting.splice(0);
      const isQuickWork = bytes.length <= (method.isRunsOnly ? SMALL_BYTES : SMALL_BYTES / 8);
      if (isQuickWork) return [...header, zlib.deflateRawSync(bytes, optionsOf(method))];
      const copy = bytes.slice();
      // Each full output buffer costs a trip to the thread pool.
      const options = { ...optionsOf(method), chunkSize: Math.min(0x100000, 1024 + (bytes.length >>> 1)) };
      const deflate = (): Promise<Uint8Array> =>
        new Promise((resolve, reject) => {
          zlib.deflateRaw(copy, options, (error, piece) => (error ? reject(error) : resolve(piece)));
        });
      return [...header, await inTurn(deflate)];
    },
    end: async () => [Uint8Array.from(EMPTY_LAST_BLOCK), wordBytes(adler)],
    abort() {},
  };
}

/** A browser compresses on the caller's thread, which takes a millisecond or two for so many bytes. */
const WRITE_BYTES = 0x8000;

function newCompressionStream(): CompressionStream {
  try {
    return new CompressionStream('deflate');
  } catch (cause) {
    throw new TypeError('Writing PNG needs CompressionStream or node:zlib, and this runtime has neither', { cause });
  }
}

function openStream(): Pick<Deflater, 'end' | 'abort'> & { push(bytes: Uint8Array): Promise<Uint8Array[]> } {
  const { readable, writable } = newCompressionStream();
  const reader = readable.getReader();
  const writer = writable.getWriter();
  const ready: Uint8Array[] = [];
  const collect = async (): Promise<void> => {
    for (let next = await reader.read(); !next.done; next = await reader.read()) ready.push(next.value);
  };
  const collected = collect();
  // A failure shows again in the write or the close.
  collected.catch(() => {});
  return {
    async push(bytes) {
      const copy = bytes.slice();
      for (let at = 0; at < copy.length; at += WRITE_BYTES) {
        if (isTurnDue()) await takeTurn();
        await writer.write(copy.subarray(at, at + WRITE_BYTES));
      }
      return ready.splice(0);
    },
    end: () => Promise.all([writer.close(), collected]).then(() => ready),
    abort: () => writer.abort().catch(() => {}),
  };
}

function webDeflater(): Deflater {
  return {
    ...openStream(),
    methods: SEARCHING,
    // It is one stream, which takes its pieces one after another.
    pushesAtOnce: 1,
    async measure(bytes) {
      const trial = openStream();
      return [...(await trial.push(bytes)), ...(await trial.end())].reduce((sum, piece) => sum + piece.length, 0);
    },
  };
}

export function openDeflater(): Deflater {
  const zlib = nodeZlib();
  return zlib ? nodeDeflater(zlib) : webDeflater();
}
