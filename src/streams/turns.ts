// Time on the event loop belongs to the program around us. All async calls of a realm draw on one slice of it, and
// when that is spent they wait in one queue, while timers, input and I/O have a turn.

import { Fifo } from '../fifo.js';
import { isWorkerd, nextTurn } from './next-turn.js';

const SLICE_MS = 8;
/** In a worker of our own, only our messages wait for a turn. */
const OWN_THREAD_MS = 50;
/** A call that begins after so long a silence has a new time slice. */
const IDLE_MS = 4;
/** The clock is checked after about so many bytes of work. */
const BYTES_A_CHECK = 0x20000;
/** What any piece of work costs beside its bytes, so that a flood of tiny ones counts too. */
const BYTES_A_CALL = 0x1000;
/** In workerd and under fake timers the clock stands still. That many checks then count as a time slice. */
const MOST_STILL_CHECKS = 32;

let sliceMs = SLICE_MS;
let startedAt = 0;
let seenAt = -Infinity;
let unseenBytes = 0;
let stillChecks = 0;
let isSpent = false;
/** The time slice began with a call, and not with a turn. */
let isFirstSlice = false;
const waiting = /* @__PURE__ */ new Fifo<() => void>();
let isTurnComing = false;

/** The clock goes back when a test's fake timers are removed. That counts as time gone by. */
function timeBetween(first: number, second: number): number {
  return Math.abs(second - first);
}

function renew(isFirst: boolean = false): void {
  isFirstSlice = isFirst;
  startedAt = performance.now();
  stillChecks = 0;
  isSpent = false;
}

export function claimThread(): void {
  sliceMs = OWN_THREAD_MS;
}

export function beginCall(): void {
  const now = performance.now();
  if (timeBetween(seenAt, now) > IDLE_MS && waiting.length === 0) renew(true);
  seenAt = now;
}

/** Counts work that is about to be done. True if it is time to ask `isTurnDue`, which a routine does by yielding `PAUSE`. */
export function needsPause(bytes: number): boolean {
  unseenBytes += bytes + BYTES_A_CALL;
  if (unseenBytes < BYTES_A_CHECK && !isSpent) return false;
  unseenBytes = 0;
  return true;
}

/** If so, the caller must await `takeTurn`. Its work must follow with no other await, or all callers would pass at once. */
export function isTurnDue(): boolean {
  const now = performance.now();
  stillChecks = now === seenAt ? stillChecks + 1 : 0;
  seenAt = now;
  isSpent ||= timeBetween(startedAt, now) > sliceMs || stillChecks > MOST_STILL_CHECKS;
  return isSpent;
}

/** After each turn of the event loop, lets the waiting calls go on in order until the time slice is spent again. */
async function wakeInTurns(): Promise<void> {
  isTurnComing = true;
  // Node delivers a message that is posted in a timer before it runs the next timers. A call that began in a timer
  // would so hold them up for two time slices, and therefore its first turn is two messages long.
  if (isFirstSlice) await nextTurn();
  while (waiting.length > 0) {
    await nextTurn();
    renew();
    do {
      waiting.shift()?.();
      // The call that was woken is up to two promises away from its work.
      await Promise.resolve().then();
    } while (waiting.length > 0 && !isTurnDue());
  }
  isTurnComing = false;
}

/** Settles once the event loop has turned, and the calls that were waiting already have had their share. */
export function takeTurn(): Promise<void> {
  // workerd drops the timers of a request that has ended, so there no call may wait on another's.
  if (isWorkerd()) return nextTurn().then(() => renew());
  return new Promise((resolve) => {
    waiting.push(resolve);
    if (!isTurnComing) wakeInTurns();
  });
}
