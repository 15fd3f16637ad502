// Structural types, so that the declarations need neither the DOM's nor Node's.

export interface ByteSource {
  /** Fills the start of `into` and returns the count. Short reads are fine; 0 is the end. `into` is lent for the call only. */
  read(into: Uint8Array): number;
}

export interface DenoFileLike {
  readSync(into: Uint8Array): number | null;
}

export interface AsyncByteSource {
  /** Deno's files end with null, and Node's `FileHandle` gives `bytesRead`. */
  read(into: Uint8Array): Promise<number | null | { bytesRead: number }>;
}

/** Node's event emitters. */
export interface EmitterLike {
  on(event: string, listener: (error: unknown) => void): unknown;
  removeListener(event: string, listener: (error: unknown) => void): unknown;
}

/** Node's `Readable`, or one from readable-stream, streamx or minipass. */
export interface ReadableLike extends EmitterLike {
  read(size?: number): unknown;
  pause(): unknown;
}

/** The web's `ReadableStream`. */
export interface ReadableStreamLike {
  getReader(): unknown;
}

export interface BlobLike {
  stream(): ReadableStreamLike;
}

export interface ResponseLike {
  readonly ok: boolean;
  readonly status: number;
  readonly statusText: string;
  readonly bodyUsed: boolean;
  readonly body: ReadableStreamLike | ReadableLike | null;
}

export type AsyncSource =
  | Uint8Array
  | ArrayBufferLike
  | ByteSource
  | AsyncByteSource
  | ReadableLike
  | ReadableStreamLike
  | BlobLike
  | ResponseLike
  | AsyncIterable<Uint8Array | ArrayBufferLike>;

/** Takes all of the bytes, and may keep the array. An async writer waits for a promise that it returns. */
export type ByteSink = { write(bytes: Uint8Array): unknown } | ((bytes: Uint8Array) => unknown);

/** Node's `Writable`, or its like. */
export interface WritableLike extends EmitterLike {
  write(bytes: Uint8Array, done?: (error?: unknown) => void): boolean;
  end(done: (error?: unknown) => void): unknown;
}

/** The web's `WritableStream`. */
export interface WritableStreamLike {
  getWriter(): unknown;
}

export type AsyncSink = ByteSink | WritableLike | WritableStreamLike;

/** An `AbortSignal`. */
export interface SignalLike {
  readonly aborted: boolean;
  readonly reason?: unknown;
  addEventListener(type: 'abort', listener: () => void): void;
  removeEventListener(type: 'abort', listener: () => void): void;
}

export interface AbortOptions {
  /**
   * An `AbortSignal`. When it aborts, the call stops waiting and rejects with the signal's reason.
   * @default none
   */
  signal?: SignalLike | undefined;
}
