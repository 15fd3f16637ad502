/** Lets the async writer treat every kind of sink alike. */
export interface SinkAdapter {
  /** Settles when the sink can take more. */
  write(bytes: Uint8Array): unknown;
  /** Settles when the sink has taken everything and, if it is to `close`, has closed. */
  flush(close: boolean): unknown;
  /** Removes every lock and listener. */
  release(): void;
}
