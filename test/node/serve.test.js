// A worker's side of the pool, in this thread over a real channel. `decode-files.test.js` has real workers.
import { once } from 'node:events';
import { MessageChannel } from 'node:worker_threads';
import { expect, onTestFinished, test, vi } from 'vitest';
import { PnmError } from '../../src/errors.ts';
import { unpackError } from '../../src/node/batch/errors.ts';
import { serve } from '../../src/node/batch/serve.ts';
import { scratch } from '../support/scratch.js';

const workerData = vi.hoisted(() => ({}));
vi.mock('node:worker_threads', async (original) => ({ ...(await original()), workerData }));

async function replyTo(items, job) {
  const { port1, port2 } = new MessageChannel();
  onTestFinished(() => port1.close());
  workerData.port = port2;
  serve(job, scratch({ 'folder/a': '' }).at);
  expect(await once(port1, 'message')).toEqual(['ready']);
  port1.postMessage(items);
  return (await once(port1, 'message'))[0];
}

test('what is no ordinary file is left to the main thread', async () => {
  const { results } = await replyTo(['folder'], () => (value) => ({ value, bytes: 1 }));
  expect(results).toEqual(['declined']);
});

test('an error crosses with its class, code and offset', async () => {
  const { results } = await replyTo(['a'], () => () => Promise.reject(new PnmError('BAD_HEADER', 'why', 7)));
  const error = unpackError(results[0].error);
  expect(error).toBeInstanceOf(PnmError);
  expect(error).toMatchObject({ code: 'BAD_HEADER', offset: 7 });
});

test('a large result ends the batch, and its buffer is moved, not copied', async () => {
  const value = new Uint8Array(2 ** 23);
  const reply = await replyTo(['a', 'b'], () => () => ({ value, bytes: value.length, transfer: value.buffer }));
  expect([reply.results.map((result) => result.value.length), value.length]).toEqual([[2 ** 23], 0]);
});

test('a job that cannot start is fatal, and a result that cannot be sent says so', async () => {
  expect((await replyTo(['a'], () => Promise.reject(new TypeError('no map')))).fatal.message).toBe('no map');
  expect((await replyTo(['a'], () => () => ({ value: () => {}, bytes: 0 }))).unsendable.name).toBe('DataCloneError');
});
