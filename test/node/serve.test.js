// A worker's side of the pool, in this thread over a real channel. `decode-files.test.js` has real workers.
import { on } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { MessageChannel } from 'node:worker_threads';
import { expect, onTestFinished, test } from 'vitest';
import { PnmError } from '../../src/errors.ts';
import { unpackError } from '../../src/node/batch/errors.ts';
import { serve } from '../../src/node/batch/serve.ts';
import { scratch } from '../support/scratch.js';

function start(job, locate = scratch({ a: '', b: '' }).at) {
  const { port1, port2 } = new MessageChannel();
  const reports = on(port1, 'message');
  const served = serve({ port: port2, mostBytes: 2 ** 22 }, () => job);
  onTestFinished(async () => {
    port1.postMessage({ kind: 'stop' });
    await served;
    port1.close();
  });
  const send = (order) =>
    port1.postMessage({ ...order, requests: order.requests?.map(({ path }) => ({ path: locate(path) })) });
  return { send, next: async () => (await reports.next()).value[0] };
}

async function answerTo(perform, locate) {
  const { send, next } = start({ perform }, locate);
  expect(await next()).toEqual({ kind: 'ready' });
  send({ kind: 'files', requests: [{ path: 'a' }] });
  return next();
}

test('what is no ordinary file is left to the main thread', async () => {
  const answer = await answerTo(
    (value) => ({ value, bytes: 1 }),
    () => undefined,
  );
  expect(answer.failures).toEqual({ 0: 'declined' });
});

test('an error crosses with its class, code and offset', async () => {
  const error = unpackError((await answerTo(() => Promise.reject(new PnmError('BAD_HEADER', 'why', 7)))).failures[0]);
  expect(error).toBeInstanceOf(PnmError);
  expect(error).toMatchObject({ code: 'BAD_HEADER', offset: 7 });
});

test('a large result holds the worker up until it is taken, and its buffer is moved, not copied', async () => {
  const made = [];
  const { send, next } = start({
    perform() {
      const value = new Uint8Array(2 ** 23);
      made.push(value);
      return { value, bytes: value.length, transfer: value.buffer };
    },
  });
  await next();
  send({ kind: 'files', requests: [{ path: 'a' }, { path: 'b' }] });
  expect((await next()).values[0].length).toBe(2 ** 23);
  await setTimeout(50);
  expect(made.map(({ length }) => length)).toEqual([0]);
  send({ kind: 'taken', bytes: 2 ** 23 });
  expect((await next()).values[0].length).toBe(2 ** 23);
});

test('a job that cannot start is fatal, and a result that cannot be sent says so', async () => {
  const { next } = start({ prepare: () => Promise.reject(new TypeError('no map')) });
  expect(await next()).toMatchObject({ kind: 'fatal', error: { message: 'no map' } });
  expect((await answerTo(() => ({ value: () => {}, bytes: 0 }))).failures[0].name).toBe('DataCloneError');
});
