import { Buffer } from 'node:buffer';
import { closeSync, type PathLike } from 'node:fs';
import { countAhead, MOST_AHEAD, mayOpenAhead, measureShare } from '../descriptor-share.js';
import { Descriptor, fileKindOf, fillLater, isNamedPipe, statusLater } from '../descriptors.js';
import { type Fetched, fetchNow, openLater, READ_AT_ONCE, SMALL_BYTES } from '../open-file.js';
import type { Job } from './job.js';
import { StorageWatch } from './storage-watch.js';
import type { Task } from './task.js';

/** A larger file is streamed in its turn, without blocking. */
export const LARGE_BYTES = 0x1000000;
/** By default a whole batch is fetched ahead of slow storage, up to this. */
const MOST_USUAL_AHEAD = 1024;
export const MOST_BYTES_AHEAD = 0x4000000;
/** Of a large file of which only a part is needed, enough is read for its header. */
const HEAD_BYTES = 0x1000;
/** A training run's crop is much of its file, and waiting for those rows would cost more than reading all ahead. */
const MOST_BYTES_A_PIXEL = 64;

/** A task whose file is to be fetched ahead. */
interface Fetch<Value> {
  task: Task<Value>;
  path: PathLike;
  /** Set once it is known. */
  size?: number;
}

/**
 * Opens an ordinary file without blocking. Gives its bytes if they leave room in `buffer`, and else its descriptor. What
 * was read of it then has only warmed the cache: the file may be rewritten before its turn.
 */
async function fetchLater(path: PathLike, size: number, buffer: Uint8Array): Promise<Uint8Array | number> {
  const fd = await openLater(path, READ_AT_ONCE);
  let isKept = false;
  try {
    const length = await fillLater(fd, buffer, size);
    isKept = length === buffer.length;
    return isKept ? fd : buffer.subarray(0, length);
  } finally {
    if (!isKept) closeSync(fd);
  }
}

/** Fetches files before their turn, within a bound on bytes and our share of descriptors. */
export class ReadAhead<Value> {
  readonly #storage = new StorageWatch();
  readonly #bufferInHand = new Uint8Array(SMALL_BYTES);
  /** Files get their buffers in order, so that later files cannot keep the first one waiting. */
  readonly #waiting: Fetch<Value>[] = [];
  readonly #buffers = new Map<Task<Value>, Uint8Array>();
  /** Buffers to use again, because touching new memory takes as long as reading into it. */
  readonly #spares: Uint8Array[] = [];
  readonly #running = new Set<Promise<void>>();
  /** The bytes of all buffers, the spare ones too. */
  #bytes = 0;
  #hasMeasured = false;
  #isClosed = false;

  constructor(
    private readonly job: Job<Value>,
    private readonly onChange: () => void,
  ) {}

  /** How many tasks it wants beyond the one in hand. */
  get ahead(): number {
    const { readAhead, batchSize = 0 } = this.job;
    if (this.#isClosed) return 0;
    if (readAhead !== undefined) return readAhead;
    return this.#storage.isSlow ? Math.min(Math.max(MOST_AHEAD, batchSize), MOST_USUAL_AHEAD) : 0;
  }

  add(task: Task<Value>): void {
    if (this.ahead === 0) return;
    this.#storage.countUntimed();
    const { path } = task.request;
    if (path === undefined || isNamedPipe(path)) return;
    if (!this.#hasMeasured) measureShare();
    this.#hasMeasured = true;
    const fetch: Fetch<Value> = { task, path };
    task.state = { name: 'fetching' };
    this.#waiting.push(fetch);
    this.#track(this.#findSize(fetch));
  }

  /** For an item that has come with its bytes after this long. */
  recordWait(milliseconds: number): void {
    if (!this.#storage.isSlow) this.#storage.record(milliseconds, 0);
  }

  /** Hands over the file of the task in hand. If it has not been fetched ahead, that is done now. */
  take(task: Task<Value>): Fetched | undefined {
    const { request, state } = task;
    if (request.bytes) return request.bytes;
    if (state.name === 'fetched') {
      task.state = { name: 'waiting' };
      if (typeof state.file !== 'number') return state.file;
      countAhead(this, -1);
      this.#startWaiting();
      return new Descriptor(state.file);
    }
    if (request.path === undefined) return undefined;
    const start = performance.now();
    const fetched = fetchNow(request.path, this.#bufferInHand);
    const bytes = Math.min(fetched?.length ?? 0, SMALL_BYTES);
    if (this.job.readAhead === undefined) this.#storage.record(performance.now() - start, bytes);
    return fetched;
  }

  release(task: Task<Value>): void {
    const buffer = this.#buffers.get(task);
    if (!buffer) return;
    this.#buffers.delete(task);
    this.#spares.push(buffer);
    this.#startWaiting();
  }

  /** Closes every file that has been opened ahead, and leaves it for its turn. Later files are read ahead again. */
  async freeDescriptors(): Promise<void> {
    for (const { task } of this.#waiting.splice(0)) task.state = { name: 'waiting' };
    await Promise.all(this.#running);
    for (const task of this.#buffers.keys()) {
      if (task.state.name !== 'fetched' || typeof task.state.file !== 'number') continue;
      closeSync(task.state.file);
      task.state = { name: 'waiting' };
      countAhead(this, -1);
    }
    this.#hasMeasured = false;
    this.onChange();
  }

  close(): Promise<void> {
    this.#isClosed = true;
    return this.freeDescriptors();
  }

  #track(action: Promise<void>): void {
    const running = action.then(() => {
      this.#running.delete(running);
      this.#startWaiting();
      this.onChange();
    });
    this.#running.add(running);
  }

  async #findSize(fetch: Fetch<Value>): Promise<void> {
    const status = await statusLater(fetch.path);
    if (fetch.task.state.name !== 'fetching') return;
    // A pipe must not be opened before its turn, and the files of /proc say that they are empty.
    if (status && fileKindOf(status) === 'file' && status.size > 0 && status.size <= LARGE_BYTES)
      fetch.size = status.size;
    else {
      this.#waiting.splice(this.#waiting.indexOf(fetch), 1);
      fetch.task.state = { name: 'waiting' };
    }
  }

  #startWaiting(): void {
    while (this.#waiting.length > 0 && mayOpenAhead(this)) {
      const [{ task, path, size }] = this.#waiting;
      if (size === undefined) return;
      const crop = task.request.options?.crop;
      const needsPart = crop ? size > crop.width * crop.height * MOST_BYTES_A_PIXEL : this.job.needsPart;
      // The byte past the end shows that the file has not grown.
      const length = needsPart && size >= SMALL_BYTES ? HEAD_BYTES : size + 1;
      const buffer = this.#findBuffer(length);
      if (!buffer) return;
      this.#waiting.shift();
      this.#buffers.set(task, buffer);
      this.#track(this.#fetch(task, path, size, buffer.subarray(0, length)));
    }
  }

  /** Undefined while too many bytes are held. */
  #findBuffer(length: number): Uint8Array | undefined {
    for (let spare = this.#spares.pop(); spare; spare = this.#spares.pop()) {
      // One that is far too large would use up the bound for nothing.
      if (spare.length >= length && spare.length <= length * 4) return spare;
      this.#bytes -= spare.length;
    }
    if (this.#bytes + length > MOST_BYTES_AHEAD) return undefined;
    this.#bytes += length;
    return new Uint8Array(Buffer.allocUnsafeSlow(length).buffer);
  }

  async #fetch(task: Task<Value>, path: PathLike, size: number, buffer: Uint8Array): Promise<void> {
    countAhead(this, 1);
    // A file that fails is tried again in its turn, which gives the error that it would have had without us.
    const file = await fetchLater(path, size, buffer).catch(() => undefined);
    if (typeof file !== 'number') countAhead(this, -1);
    task.state = file === undefined ? { name: 'waiting' } : { name: 'fetched', file };
  }
}
