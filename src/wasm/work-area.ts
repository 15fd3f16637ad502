// Memory for rows that must last from one read to the next. A browser gives a page only about a hundred WebAssembly
// memories, so jobs share a few, and each has a part of its own in one. Only the part that is used takes real memory.
import { SCRATCH_BYTES, SLACK } from './constants.js';
import { createEngine, type Engine } from './engine.js';

/** The first engine has so much room, and is kept. A further one doubles the room, and goes once it is empty. */
const FIRST_BYTES = 0x1000000;
const MOST_DOUBLED_BYTES = 0x40000000;
/** No aligned vector is then split between two cache lines. */
const LINE_BYTES = 64;

/** Some addresses: the first, and the one after the last. */
interface Extent {
  start: number;
  end: number;
}

interface Arena {
  engine: Engine;
  roomBytes: number;
  /** What is free, in the order of the addresses. There are few gaps, however many jobs wait. */
  gaps: Extent[];
}

interface Lease extends Extent {
  arena: Arena;
}

const arenas: Arena[] = [];
/** Frees the part of a job that has been dropped without being closed. */
let dropped: FinalizationRegistry<Lease> | undefined;

/** From the first gap that is large enough. Low addresses are the likeliest to be in the cache. */
function take(bytes: number): Lease {
  let allBytes = 0;
  for (const arena of arenas) {
    const gap = arena.gaps.find(({ start, end }) => end - start >= bytes);
    allBytes += arena.roomBytes;
    if (!gap) continue;
    gap.start += bytes;
    if (gap.start === gap.end) arena.gaps.splice(arena.gaps.indexOf(gap), 1);
    return { arena, start: gap.start - bytes, end: gap.start };
  }
  const roomBytes = Math.max(bytes, FIRST_BYTES, Math.min(allBytes, MOST_DOUBLED_BYTES));
  const gaps = [{ start: SCRATCH_BYTES, end: SCRATCH_BYTES + roomBytes }];
  arenas.push({ engine: createEngine(roomBytes), roomBytes, gaps });
  return take(bytes);
}

function free({ arena, start, end }: Lease): void {
  const { gaps, roomBytes } = arena;
  const gap = { start, end };
  let index = gaps.findLastIndex((other) => other.start < start) + 1;
  // It takes in the gaps that it touches.
  if (gaps[index]?.start === end) gap.end = gaps.splice(index, 1)[0].end;
  if (index > 0 && gaps[index - 1].end === start) {
    index--;
    gap.start = gaps.splice(index, 1)[0].start;
  }
  gaps.splice(index, 0, gap);
  const isKept = arena === arenas[0] && roomBytes === FIRST_BYTES;
  if (gap.end - gap.start === roomBytes && !isKept) arenas.splice(arenas.indexOf(arena), 1);
}

/** One job's part of an engine. Its bytes are whatever an earlier job has left. */
export class WorkArea {
  readonly engine: Engine;
  readonly start: number;
  #lease: Lease | undefined;

  /** `bytes` is what `Addresses` has counted. */
  constructor(bytes: number) {
    const lease = take(bytes);
    this.engine = lease.arena.engine;
    this.start = lease.start;
    this.#lease = lease;
    dropped ??= new FinalizationRegistry(free);
    dropped.register(this, lease, lease);
  }

  /** Its bytes may then be another job's at once. */
  close(): void {
    if (!this.#lease) return;
    dropped?.unregister(this.#lease);
    free(this.#lease);
    this.#lease = undefined;
  }
}

/** Hands out the addresses in a work area, each with slack after it. */
export class Addresses {
  /** How many have been handed out. */
  bytes = 0;

  constructor(readonly start: number) {}

  reserve(bytes: number): number {
    const address = this.start + this.bytes;
    this.bytes += Math.ceil((bytes + SLACK) / LINE_BYTES) * LINE_BYTES;
    return address;
  }
}
