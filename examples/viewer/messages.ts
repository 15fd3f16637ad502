import type { Header, Samples } from 'pnm-wasm';

/** Where a frame is: so many images on from a byte offset. Only a file that needs repair is counted in images. */
export interface Place {
  start: number;
  skip: number;
}

export interface Order {
  id: number;
  /** A file, or its URL. */
  source: Blob | string;
  place: Place;
}

export interface Fault {
  message: string;
  code?: string;
  offset?: number;
  isError?: boolean;
}

export type Report =
  | { kind: 'header'; header: Header; isDrawable: boolean }
  | { kind: 'rows'; top: number; data: Samples }
  | { kind: 'done'; faults: Fault[]; next: Place | undefined; milliseconds: number };
