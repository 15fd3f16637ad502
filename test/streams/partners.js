// Every kind of source and sink, each with the controls that a test needs to make it misbehave.
import { once } from 'node:events';
import { createReadStream, fstatSync, readdirSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { connect, createServer as createSocketServer } from 'node:net';
import { PassThrough, Writable } from 'node:stream';
import { Minipass } from 'minipass';
import older from 'readable-stream';
import streamx from 'streamx';
import { openPipe } from '../support/pipes.js';
import { IS_WINDOWS } from '../support/programs.js';

export const pause = (milliseconds = 5) => new Promise((resolve) => setTimeout(resolve, milliseconds));
function isOpen(descriptor) {
  try {
    return Boolean(fstatSync(descriptor));
  } catch {
    return false;
  }
}

/** Windows has no list of them, but hands out the lowest number that is free. Its sockets are not among them. */
export function openDescriptors() {
  if (!IS_WINDOWS) return readdirSync('/dev/fd').length;
  const sockets = process.getActiveResourcesInfo().filter((kind) => kind.startsWith('TCP'));
  return sockets.length + Array.from({ length: 64 }, (_, descriptor) => descriptor).filter(isOpen).length;
}

const EVENTS = ['data', 'readable', 'end', 'close', 'error', 'drain', 'finish'];

/** Tells whether any listener of the package's is left on a stream. */
function watchListeners(stream) {
  const added = [];
  const { on } = stream;
  stream.on = (event, listener) => {
    if (/\/(dist|src)\//.test(new Error().stack.split('\n')[2])) added.push([event, listener]);
    return on.call(stream, event, listener);
  };
  return () =>
    added.some(
      ([event, listener]) =>
        // One that waits for the error which a failed stream has still to emit does no harm.
        EVENTS.includes(event) &&
        !(event === 'error' && stream.destroyed) &&
        stream.listeners(event).includes(listener),
    );
}

function emitterSource(source, writer = source, close) {
  // Their owner hears errors too, as any program must.
  for (const stream of [source, writer]) stream.on('error', () => {});
  return {
    source,
    give: (bytes) => writer.write(Buffer.from(bytes)),
    end: () => writer.end(),
    error: (error) => source.destroy(error),
    destroy: () => source.destroy(),
    isHeld: watchListeners(source),
    close,
  };
}

function webSource(type, wrap = (stream) => stream) {
  let controller;
  let isCancelled = false;
  const stream = new ReadableStream({ type, start: (own) => (controller = own), cancel: () => (isCancelled = true) });
  return {
    source: wrap(stream),
    give: (bytes) => isCancelled || controller.enqueue(bytes.slice()),
    end: () => isCancelled || controller.close(),
    error: (error) => controller.error(error),
    isHeld: () => stream.locked,
  };
}

/** `wrap` makes a source out of a function that gives the next bytes, at most so many, or null. */
function queueSource(wrap) {
  const queue = [];
  let wake;
  const push = (item) => {
    queue.push(item);
    wake?.();
  };
  async function next(most) {
    while (!queue.length) await new Promise((resolve) => (wake = resolve));
    const [item] = queue;
    if (item instanceof Error) throw item;
    if (item?.length > most) queue[0] = item.subarray(most);
    else if (item) queue.shift();
    return item?.subarray(0, most) ?? null;
  }
  return { source: wrap(next), give: push, end: () => push(null), error: push };
}

const reading = (end) => (next) => ({
  async read(into) {
    const bytes = await next(into.length);
    into.set(bytes ?? []);
    return bytes?.length ?? end;
  },
});

async function listening(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server.address().port;
}

async function socketPair() {
  const server = createSocketServer();
  const near = connect(await listening(server), '127.0.0.1');
  const [far] = await once(server, 'connection');
  server.close();
  const close = () => {
    for (const socket of [near, far]) socket.destroy();
  };
  return { near, far, close };
}

async function exchange() {
  const server = createServer();
  const client = request({ port: await listening(server), host: '127.0.0.1', method: 'POST', agent: false });
  client.on('error', () => {}).flushHeaders();
  const [upload, response] = await once(server, 'request');
  const close = () => {
    client.destroy();
    server.close().closeAllConnections();
  };
  return { client, upload, response, close };
}

export const SOURCES = {
  Readable: () => emitterSource(new PassThrough()),
  'Readable of objects': () => emitterSource(new PassThrough({ objectMode: true })),
  'readable-stream 3': () => emitterSource(new older.PassThrough()),
  streamx: () => emitterSource(new streamx.PassThrough()),
  minipass: () => emitterSource(new Minipass()),
  async socket() {
    const { near, far, close } = await socketPair();
    return emitterSource(near, far, close);
  },
  async upload() {
    const { client, upload, close } = await exchange();
    return { ...emitterSource(upload, client, close), destroy: () => client.destroy() };
  },
  async 'file stream'(folder) {
    const { path, writer } = await openPipe(folder);
    const source = createReadStream(path);
    await once(source, 'open');
    const end = () => writer.end();
    const destroy = (error) => {
      source.destroy(error);
      // It closes only once its pending read has come back.
      end();
    };
    return {
      ...emitterSource(source),
      give: (bytes) => writer.write(Buffer.from(bytes)),
      end,
      error: destroy,
      destroy,
      close: destroy,
    };
  },
  ReadableStream: () => webSource(),
  'byte stream': () => webSource('bytes'),
  Response: () => webSource('bytes', (stream) => new Response(stream)),
  AsyncByteSource: () => queueSource(reading(0)),
  "Deno's kind of file": () => queueSource(reading(null)),
  'async iterable': () =>
    queueSource(async function* (next) {
      for (let bytes = await next(Infinity); bytes; bytes = await next(Infinity)) yield bytes;
    }),
};

/** A sink whose writes wait while it is stalled. `make` gets the function that takes a chunk. */
function gatedSink(make) {
  const chunks = [];
  let failure;
  let isStalled = false;
  const take = async (bytes) => {
    if (isStalled) await new Promise(() => {});
    if (failure) throw failure;
    chunks.push(Buffer.from(bytes));
  };
  return { chunks, stall: () => (isStalled = true), error: (error) => (failure = error), ...make(take, chunks) };
}

const emitterSink = (make) => () =>
  gatedSink((take) => {
    const sink = make((bytes, done) => take(bytes).then(() => done(), done)).on('error', () => {});
    return { sink, destroy: () => sink.destroy(), isHeld: watchListeners(sink) };
  });

function remoteSink(sink, close, leave) {
  sink.on('error', () => {});
  return {
    sink,
    chunks: [],
    close,
    destroy: leave,
    error: (error) => sink.destroy(error),
    isHeld: watchListeners(sink),
  };
}

export const SINKS = {
  Writable: emitterSink((write) => new Writable({ highWaterMark: 4, write: (bytes, _, done) => write(bytes, done) })),
  'readable-stream 3': emitterSink(
    (write) => new older.Writable({ highWaterMark: 4, write: (bytes, _, done) => write(bytes, done) }),
  ),
  streamx: emitterSink((write) => new streamx.Writable({ highWaterMark: 4, write })),
  async socket() {
    const { near, far, close } = await socketPair();
    const partner = remoteSink(near, close, () => far.resetAndDestroy());
    far.on('data', (chunk) => partner.chunks.push(chunk)).on('error', () => {});
    return partner;
  },
  async 'HTTP response'() {
    const { client, response, close } = await exchange();
    const partner = remoteSink(response, close, () => client.destroy());
    client.on('response', (body) => body.on('data', (chunk) => partner.chunks.push(chunk)).on('error', () => {}));
    return partner;
  },
  WritableStream: () =>
    gatedSink((write) => {
      const sink = new WritableStream({ write });
      return { sink, isHeld: () => sink.locked };
    }),
  function: () => gatedSink((sink) => ({ sink })),
  'function that transfers': () =>
    gatedSink((take) => ({ sink: (bytes) => take(structuredClone(bytes, { transfer: [bytes.buffer] })) })),
};
