import { listen } from '../duck-types.js';
import { nextTurn } from '../next-turn.js';
import type { WritableLike } from '../types.js';
import type { SinkAdapter } from './adapt-sink.js';

/** What only some streams have. */
interface AnyWritable extends WritableLike {
  writableLength?: number;
  writableFinished?: boolean;
  destroyed?: boolean;
  closed?: boolean;
  errored?: unknown;
  _writableState?: { emitClose?: boolean };
}

export function writableAdapter(stream: AnyWritable): SinkAdapter {
  // streamx never calls a write's callback, so there 'drain' is all that can be waited for.
  const callsBack = stream.writableLength !== undefined;
  let failure: unknown;
  let pending = 0;
  let isClosed = false;
  let isEnding = false;
  let hasFinished = stream.writableFinished === true;
  let isReleased = false;
  let wake: (() => void) | undefined;

  const onChange = (error?: unknown): void => {
    failure ??= error ?? undefined;
    wake?.();
  };
  const nextChange = (): Promise<void> => new Promise((resolve) => (wake = resolve));
  const onWritten = (error?: unknown): void => {
    pending--;
    onChange(error);
  };
  const onFinish = (error?: unknown): void => {
    hasFinished ||= !error;
    onChange(error);
  };
  const isGone = (): boolean => isClosed || stream.destroyed === true;
  const isBusy = (): boolean => pending > 0 || (isEnding && !hasFinished);
  const stopHearingErrors = listen(stream, { error: onChange });
  const stopListening = listen(stream, {
    close() {
      isClosed = true;
      onChange();
    },
    drain() {
      if (!callsBack) pending = 0;
      onChange();
    },
    finish: () => onFinish(),
  });

  async function settled(): Promise<void> {
    while (isBusy() && !failure && !isGone()) await nextChange();
    if (!isBusy() && !failure && !stream.errored) return;
    // The 'error' event comes after the callback, and must find a listener.
    await nextTurn();
    if (!isBusy() && !failure && !stream.errored) return;
    failure ??= stream.errored ?? new Error('The sink was closed before it took all bytes');
    throw failure;
  }

  /** A file closes after it has finished, and that can fail too. It may be set to emit no 'close'. */
  async function closed(): Promise<void> {
    await nextTurn();
    const tellsOfClosing = stream._writableState?.emitClose !== false;
    while (stream.destroyed && stream.closed === false && !isClosed && !isReleased) {
      await (tellsOfClosing ? nextChange() : nextTurn());
    }
    await settled();
  }

  return {
    write(bytes) {
      const isRefused = failure || isGone();
      if (callsBack || isRefused) pending++;
      if (isRefused) return settled();
      if (stream.write(bytes, callsBack ? onWritten : undefined)) return undefined;
      if (!callsBack) pending++;
      return settled();
    },
    flush(close) {
      if (!close) return settled();
      isEnding = true;
      if (!failure && !isGone() && !hasFinished) stream.end(onFinish);
      return settled().then(closed);
    },
    release() {
      isReleased = true;
      stopListening();
      // A stream that failed reports it only once it has closed, which may take longer than that.
      if (!failure || stream.closed !== false) stopHearingErrors();
    },
  };
}
