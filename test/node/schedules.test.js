// Seeded runs against `transform`. Their workers run in this thread, so that a test can choose when each message arrives,
// and when a worker comes up or dies. The source always overwrites its buffer, and decodes take turns at random.
import { afterEach, expect, test, vi } from 'vitest';
import { transform } from '../../src/index.ts';
import { decodeJob } from '../../src/node/batch/decode-job.ts';
import { pilingJob } from '../../src/node/batch/piles.ts';
import { serve } from '../../src/node/batch/serve.ts';
import { ThreadPolicy } from '../../src/node/batch/thread-policy.ts';
import { decodeBatches, decodeFiles } from '../../src/node/index.ts';
import { bytes } from '../support/bytes.js';
import { range } from '../support/expect.js';
import { createRandom } from '../support/random.js';
import { scratch } from '../support/scratch.js';
import { sized } from '../support/sizes.js';

const world = vi.hoisted(() => ({ workers: [], start: undefined }));

vi.mock('node:worker_threads', async (original) => {
  const { EventEmitter } = await import('node:events');
  class Port extends EventEmitter {
    inbox = [];
    postMessage(message, transfer) {
      if (!this.isDead) this.other.inbox.push(structuredClone(message, { transfer }));
    }
    deliver() {
      if (this.inbox.length > 0 && this.listenerCount('message') > 0) this.emit('message', this.inbox.shift());
    }
    unref() {}
    close() {}
  }
  class MessageChannel {
    port1 = new Port();
    port2 = Object.assign(new Port(), { other: this.port1 });
    constructor() {
      this.port1.other = this.port2;
    }
  }
  class Worker extends EventEmitter {
    constructor(_, { workerData }) {
      super();
      this.workerData = { ...workerData, context: structuredClone(workerData.context) };
      world.workers.push(this);
    }
    step() {
      const { port } = this.workerData;
      this.serving ??= world.start(this.workerData).then(() => this.terminate());
      port.deliver();
      port.other.deliver();
    }
    terminate() {
      const { port } = this.workerData;
      if (port.isDead) return;
      port.isDead = true;
      port.emit('message', { kind: 'stop' });
      world.workers.splice(world.workers.indexOf(this), 1);
      this.emit('exit', 1);
    }
    ref() {}
    unref() {}
  }
  const receiveMessageOnPort = ({ inbox }) => (inbox.length > 0 ? { message: inbox.shift() } : undefined);
  return { ...(await original()), MessageChannel, Worker, receiveMessageOnPort };
});

world.start = (data) => serve(data, (context) => (context.batchSize ? pilingJob(context) : decodeJob(context)));
afterEach(() => vi.restoreAllMocks());

/** Large enough for several turns in the middle of its decode. */
const SIDE = 700;
const HEADER = `P5 ${SIDE} ${SIDE} 255\n`;
const resize = { width: 2, height: 4 };
const flatFile = (level) => bytes(HEADER, new Uint8Array(SIDE * SIDE).fill(level));
const turn = () => new Promise(setImmediate);

/** Moves the workers on at random turns, until the function that it returns is called. */
function schedule(random, mostDeaths) {
  const pace = random.pick([0.05, 0.3, 1]);
  let deaths = 0;
  let isRunning = true;
  const tick = () => {
    for (const worker of [...world.workers]) {
      if (deaths < mostDeaths && random.chance(0.02)) {
        deaths++;
        worker.terminate();
      } else if (random.chance(pace)) worker.step();
    }
    if (isRunning) setImmediate(tick);
  };
  tick();
  return () => {
    isRunning = false;
  };
}

function sourceOf(random, count, path) {
  const buffer = flatFile(0);
  const itemOf = (level) => {
    buffer.fill(level, HEADER.length);
    if (random.chance(0.1)) return { level, bytes: buffer.subarray(0, 99), isBad: true };
    return random.chance(0.15) ? { level, path } : { level, bytes: buffer };
  };
  function* atOnce() {
    for (const level of range(1, count)) yield itemOf(level);
    buffer.fill(0);
  }
  async function* slowly() {
    for (const item of atOnce()) {
      if (random.chance(0.3)) await turn();
      yield item;
    }
  }
  return random.chance(0.6) ? atOnce() : slowly();
}

async function* resultsOf(source, options) {
  if (!options.batchSize) {
    for await (const { item, image, error } of decodeFiles(source, options)) yield { item, error, data: image?.data };
    return;
  }
  for await (const { items, errors, data } of decodeBatches(source, { ...options, onError: 'skip' })) {
    const good = items.map((item, index) => ({ item, data: data.subarray(index * 8, index * 8 + 8) }));
    yield* [...good, ...errors].sort((first, second) => first.item.level - second.item.level);
  }
}

test.each(range(1, sized(20, 600)))('seed %i', async (seed) => {
  const random = createRandom(seed);
  const count = 40;
  const path = scratch().write('a', flatFile(200));
  const batchSize = random.pick([undefined, 1, 3, 8]);
  // With no number of its own, the run decides on threads after some file.
  const threads = random.pick([undefined, undefined, 1, 3]);
  const options = {
    resize,
    batchSize,
    threads,
    readAhead: random.pick([undefined, undefined, 0, 5]),
    reuse: random.chance(0.3),
  };
  let filesLeft = random.between(1, 10);
  vi.spyOn(ThreadPolicy.prototype, 'record').mockImplementation(function () {
    if (--filesLeft === 0) this.count = 2;
  });
  let now = 0;
  const { now: realNow } = performance;
  performance.now = () => (now += random.chance(0.3) ? 9 : 0.01);
  const mostDeaths = threads === 1 ? 0 : random.pick([0, 0, 2]);
  const stop = schedule(random, mostDeaths);
  const levels = [];
  try {
    for await (const { item, data, error } of resultsOf(sourceOf(random, count, path), options)) {
      levels.push(item.level);
      if (mostDeaths > 0 && error?.message.includes('worker exited')) continue;
      if (item.isBad) expect(error.code).toBe('TRUNCATED');
      else expect(error ?? [...data]).toEqual([...transform(flatFile(item.path ? 200 : item.level), { resize }).data]);
      if (random.chance(0.2)) await turn();
    }
  } finally {
    stop();
    performance.now = realNow;
  }
  expect([levels, world.workers]).toEqual([range(1, count), []]);
});
