// Memory for rows that must last from one read to the next. A browser gives a page only about a hundred WebAssembly
// memories, so jobs share a few, and each has a region of its own in one. Only the part that is used takes real memory.
import { SCRATCH_BYTES, SLACK } from './constants.js';
import { createEngine, type Engine } from './engine.js';

/** The first engine has so much room, and is kept. A further one doubles the room, and goes once it is empty. */
const FIRST_BYTES = 0x1000000;
const MOST_DOUBLED_BYTES = 0x40000000;
/** No aligned vector is then split between two cache lines. */
const LINE_BYTES = 64;

interface Region {
  arena: Arena;
  start: number;
  end: number;
}

interface Arena {
  engine: Engine;
  /** The address after its room. */
  end: number;
  /** Those that are taken, in the order of their addresses. */
  regions: Region[];
}

const arenas: Arena[] = [];
/** Frees the region of a job that has been dropped without being closed. */
let dropped: FinalizationRegistry<Region> | undefined;

/** The first gap that is large enough. Low addresses are the likeliest to be in the cache. */
function takeFrom(arena: Arena, bytes: number): Region | undefined {
  const { regions } = arena;
  let start = SCRATCH_BYTES;
  let index = 0;
  while (index < regions.length && regions[index].start - start < bytes) {
    start = regions[index].end;
    index++;
  }
  if (start + bytes > arena.end) return undefined;
  const region = { arena, start, end: start + bytes };
  regions.splice(index, 0, region);
  return region;
}

function take(bytes: number): Region {
  let allBytes = 0;
  for (const arena of arenas) {
    const region = takeFrom(arena, bytes);
    if (region) return region;
    allBytes += arena.end - SCRATCH_BYTES;
  }
  const room = Math.max(bytes, FIRST_BYTES, Math.min(allBytes, MOST_DOUBLED_BYTES));
  arenas.push({ engine: createEngine(room), end: SCRATCH_BYTES + room, regions: [] });
  return take(bytes);
}

function free(region: Region): void {
  const { arena } = region;
  arena.regions.splice(arena.regions.indexOf(region), 1);
  const isKept = arena === arenas[0] && arena.end === SCRATCH_BYTES + FIRST_BYTES;
  if (arena.regions.length === 0 && !isKept) arenas.splice(arenas.indexOf(arena), 1);
}

/** One job's region. Its bytes are whatever an earlier job has left. */
export class WorkArea {
  readonly engine: Engine;
  readonly start: number;
  #region: Region | undefined;

  /** `bytes` is what `Addresses` has counted. */
  constructor(bytes: number) {
    const region = take(bytes);
    this.engine = region.arena.engine;
    this.start = region.start;
    this.#region = region;
    // An older workerd has none.
    if (typeof FinalizationRegistry === 'function') dropped ??= new FinalizationRegistry(free);
    dropped?.register(this, region, region);
  }

  /** Its bytes may then be another job's at once. */
  close(): void {
    if (!this.#region) return;
    dropped?.unregister(this.#region);
    free(this.#region);
    this.#region = undefined;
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
