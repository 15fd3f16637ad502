import type { DecodeOptions, Header, Samples, Shape } from 'pnm-wasm';

/** The order of the file's bytes and rows, as the switches give it. */
export type Orders = Required<Pick<DecodeOptions, 'byteOrder' | 'rowOrder'>>;

export interface Order {
  id: number;
  /** A file or its URL, to open it. Without one, the frame is of the file that is open. */
  source?: Blob | string;
  frame: number;
  orders: Orders;
}

export interface Fault {
  message: string;
  code?: string;
  offset?: number;
  isError?: boolean;
}

export type Report =
  /** `shape` is that of the rows to come: the header's, or a reduced one. Without it, none will come. */
  | { kind: 'header'; header: Header; shape?: Shape }
  | { kind: 'rows'; top: number; data: Samples }
  /** `rest` tells of anything after the last frame that is not shown. */
  | { kind: 'frames'; count: number; isTotal: boolean; rest?: Fault }
  /** The file has changed on disk, and cannot be read any more. */
  | { kind: 'stale' }
  | { kind: 'done'; faults: Fault[]; shown?: Shown };

/** The frame that has been sent. */
export interface Shown {
  /** A file that has changed may no longer have the one that was ordered. */
  index: number;
  milliseconds: number;
  /** The file from this frame on, and the orders in which to read that. */
  frame: Blob;
  orders: Orders;
  /** Set only where it is sound. */
  repaired?: Blob;
  isGuess: boolean;
}
