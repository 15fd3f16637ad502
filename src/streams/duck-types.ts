// Sources and sinks are told by their shape: `instanceof` fails across realms, and on streams from npm.
import type { EmitterLike, ReadableLike } from './types.js';

export function has<Kind>(value: unknown, method: keyof Kind): value is Kind {
  return typeof (value as Kind | undefined)?.[method] === 'function';
}

export function isPromise(value: unknown): value is Promise<unknown> {
  return has<Promise<unknown>>(value, 'then');
}

/** A Node `Readable` or its like. A `FileHandle` has `read` and events too, but cannot pause. */
export function isReadable(value: unknown): value is ReadableLike {
  return has<ReadableLike>(value, 'on') && has<ReadableLike>(value, 'pause') && has<ReadableLike>(value, 'read');
}

/** Adds the listeners, and gives the function that removes them. */
export function listen(emitter: EmitterLike, listeners: Record<string, (value: unknown) => void>): () => void {
  const entries = Object.entries(listeners);
  for (const [event, listener] of entries) emitter.on(event, listener);
  return () => {
    for (const [event, listener] of entries) emitter.removeListener(event, listener);
  };
}
