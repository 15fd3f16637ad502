import { setTimeout } from 'node:timers/promises';
import type { Settings } from '../../options.js';
import type { Finding } from '../../repair/findings.js';
import { repairBytes } from '../../repair/repair.js';
import { discard } from '../../streams/input-buffer.js';
import { type Opened, openInput, SEEN_BYTES, wholeOf } from './open-input.js';

/** A verdict waits no longer than this for the rest of a pipe. */
const PATIENCE_MS = 150;

async function restOfStream({ input, run, seen }: Opened): Promise<Uint8Array | undefined> {
  const timer = new AbortController();
  const drained = run(discard(input, SEEN_BYTES)).catch(() => {});
  await Promise.race([drained, setTimeout(PATIENCE_MS, undefined, timer).catch(() => {})]);
  timer.abort();
  return input.ended ? seen() : undefined;
}

async function readAgain(path: string, settings: Settings): Promise<Uint8Array | undefined> {
  const opened = await openInput({ path }, settings);
  return wholeOf(opened, settings.maxBytes).finally(opened.close);
}

/** What `repair` finds in an input beyond the `codes` that are known. */
export async function findCauses(
  opened: Opened,
  settings: Settings,
  codes: (string | undefined)[],
): Promise<Finding[]> {
  // What cannot be read has its error already.
  const reading = opened.path === undefined ? restOfStream(opened) : readAgain(opened.path, settings);
  const bytes = await reading.catch(() => undefined);
  if (!bytes || bytes.length > settings.maxBytes) return [];
  const all = repairBytes(bytes, settings, 'diagnose').findings;
  // A limit that the search itself meets is no cause of the fault.
  return all.filter(({ kind }) => kind !== 'LIMIT_EXCEEDED' && !codes.includes(kind));
}
