import type { SignalLike } from '../../streams/types.js';
import type { PackedError } from './errors.js';

/** What a job made of one item. */
export interface Product<Value> {
  value: Value;
  /** About how much memory it took, for bounding the read-ahead. */
  bytes: number;
  /** Moved to the main thread instead of copied. */
  transfer?: ArrayBuffer;
}

/** The signal, given on the main thread only, says that the result is no longer wanted. */
export type Work<Item, Value> = (item: Item, signal?: SignalLike) => Product<Value> | Promise<Product<Value>>;

/** Made ready once a thread. If that throws, the whole run fails; if the work throws, only its item does. */
export type Job<Context, Item, Value> = (context: Context) => Work<Item, Value> | Promise<Work<Item, Value>>;

export type Outcome<Item, Value> = { item: Item; value: Value; error?: undefined } | { item: Item; error: Error };

/** A worker's answer to a batch: it may have stopped short of the last item. */
export interface Reply<Value> {
  /** What a worker has declined is left to the main thread. */
  results: ({ value: Value } | { error: PackedError } | 'declined')[];
  bytes: number;
  fatal?: PackedError;
}

export type WorkerMessage<Value> = 'ready' | Reply<Value> | { unsendable: PackedError };
