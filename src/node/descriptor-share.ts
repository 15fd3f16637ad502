// Descriptors belong to the program around us. All runs together get one share of them for reading ahead, and a file that
// finds none free waits for one of ours.

import { closeSync, openSync } from 'node:fs';
import { devNull } from 'node:os';
import { isMainThread } from 'node:worker_threads';
import { unlessAborted } from '../streams/signals.js';
import type { SignalLike } from '../streams/types.js';
import { isGranted, variableNamed } from './permissions.js';

/** The threads on which Node waits for storage. */
const STORAGE_THREADS = Number(variableNamed('UV_THREADPOOL_SIZE')) || 4;
/** Enough to keep them all busy. */
export const MOST_AHEAD: number = Math.min(Math.max(16, 2 * STORAGE_THREADS), 256);
/** Reading ahead takes at most one in so many of the descriptors that are free. */
const ONE_IN = 4;
/** Workers cannot see each other's count, and all wait on the same few threads of libuv. */
const MOST_A_WORKER = MOST_AHEAD / 4;
/** If none of our files is closed for so long, the descriptors are someone else's. */
const PATIENCE_MS = 1000;

/** A run that reads ahead. */
export interface Holder {
  /** Closes all that it has opened ahead. */
  freeDescriptors(): Promise<void>;
}

/** How many descriptors each run holds. */
const holders = new Map<Holder, number>();
let heldAhead = 0;
let allowed = 0;
/** How many files are in hand, and will be closed in time. */
let filesInHand = 0;
let closings = 0;
const waiting = new Set<() => void>();

export function isOutOfDescriptors(error: unknown): boolean {
  const code = (error as NodeJS.ErrnoException | undefined)?.code;
  return code === 'EMFILE' || code === 'ENFILE';
}

/** Node does not tell how many descriptors are free, so they are taken for a moment. */
function countFree(most: number): number {
  if (!isGranted({ name: 'read', path: devNull })) return most;
  const taken: number[] = [];
  try {
    while (taken.length < most) taken.push(openSync(devNull, 'r'));
    return most;
  } catch (error) {
    return isOutOfDescriptors(error) ? taken.length : most;
  } finally {
    for (const fd of taken) closeSync(fd);
  }
}

/** For a run that is about to read ahead for the first time, or again after a shortage. */
export function measureShare(): void {
  const most = isMainThread ? MOST_AHEAD : MOST_A_WORKER;
  allowed = Math.min(most, Math.floor((heldAhead + countFree(most * ONE_IN)) / ONE_IN));
}

/** Each run may always have one, so that none waits for another whose caller has stopped asking. */
export function mayOpenAhead(holder: Holder): boolean {
  return heldAhead < allowed || !holders.has(holder);
}

export function countAhead(holder: Holder, change: 1 | -1): void {
  const count = (holders.get(holder) ?? 0) + change;
  if (count > 0) holders.set(holder, count);
  else holders.delete(holder);
  heldAhead += change;
  if (change < 0) closings++;
}

/** Counts a file as in hand until the work on it has ended. */
export async function inHand<Result>(work: Promise<Result>): Promise<Result> {
  let hasHadFile = true;
  filesInHand++;
  try {
    return await work;
  } catch (error) {
    hasHadFile = !isOutOfDescriptors(error);
    throw error;
  } finally {
    filesInHand--;
    if (hasHadFile) {
      closings++;
      const [wakeFirst] = waiting;
      wakeFirst?.();
    }
  }
}

function nextClosing(): Promise<void> {
  return new Promise((resolve) => {
    const wake = (): void => {
      clearTimeout(timer);
      waiting.delete(wake);
      resolve();
    };
    const timer = setTimeout(wake, PATIENCE_MS);
    waiting.add(wake);
  });
}

/** After a failure for want of a descriptor: true if one of ours has been freed, so that another try may work. */
export async function makeRoom(closingsBefore: number = closings): Promise<boolean> {
  if (holders.size > 0) await Promise.all([...holders.keys()].map((holder) => holder.freeDescriptors()));
  else if (filesInHand > 0) await nextClosing();
  return closings > closingsBefore;
}

/** Tries something that opens a file, and again for as long as only our own descriptors are in its way. */
export async function withDescriptor<Result>(
  attempt: () => Result | Promise<Result>,
  signal?: SignalLike,
): Promise<Result> {
  for (;;) {
    const closingsBefore = closings;
    try {
      return await attempt();
    } catch (error) {
      if (!isOutOfDescriptors(error) || !(await unlessAborted(signal, () => makeRoom(closingsBefore)))) throw error;
    }
  }
}
