// Structural types, so that the declarations need neither the DOM's nor Node's.

export interface ByteSource {
  /** Fills the start of `into` and returns the count. Short reads are fine; 0 is the end. `into` is lent for the call only. */
  read(into: Uint8Array): number;
}

export interface AsyncByteSource {
  read(into: Uint8Array): Promise<number>;
}

/** Node's event emitters. */
export interface EmitterLike {
  on(event: string, listener: (error: unknown) => void): unknown;
  removeListener(event: string, listener: (error: unknown) => void): unknown;
}

/** Node's `Readable`. */
export interface ReadableLike extends EmitterLike {
  read(size?: number): unknown;
  unshift(chunk: Uint8Array): void;
  readonly readableLength: number;
  readonly readableHighWaterMark: number;
  readonly readableObjectMode: boolean;
  readonly readableEnded: boolean;
  readonly destroyed: boolean;
  readonly errored?: unknown;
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

/** An `AbortSignal`. */
export interface SignalLike {
  readonly aborted: boolean;
  readonly reason?: unknown;
  addEventListener(type: 'abort', listener: () => void): void;
  removeEventListener(type: 'abort', listener: () => void): void;
}

export interface AbortOptions {
  signal?: SignalLike;
}
