/** Work that has begun. The promise is wrapped, because a generator would wait for a bare one. */
export interface Started<Result> {
  result: Promise<Result>;
}

/** Its failure is heard when its turn comes, or not at all if an earlier one has ended the work. */
function quietly<Value>(promise: Promise<Value>): Promise<Value> {
  promise.catch(() => {});
  return promise;
}

/** Gives the results in order, while up to `most` jobs run. A result never waits for the next job to start. */
export async function* overlap<Result>(jobs: AsyncGenerator<Started<Result>>, most: number): AsyncGenerator<Result> {
  const running: Promise<Result>[] = [];
  // Few at first, so that a reader who takes nothing does not have much read on its behalf.
  let allowed = Math.min(2, most);
  let starting: Promise<IteratorResult<Started<Result>>> | undefined;
  try {
    for (;;) {
      if (running.length < allowed) starting ??= quietly(jobs.next());
      const oldestHasEnded = running[0]?.then(() => undefined);
      const next = await Promise.race([oldestHasEnded, starting].filter((event) => event !== undefined));
      if (!next) {
        yield await running[0];
        running.shift();
        allowed = most;
        continue;
      }
      if (next.done) break;
      running.push(quietly(next.value.result));
      starting = undefined;
    }
    for (const result of running) yield await result;
  } finally {
    // Not awaited: the jobs may be waiting for a source that has stalled.
    quietly(jobs.return(undefined));
  }
}
