/** Takes binary samples, laid out as a raw raster has them, in pieces of any size. */
export interface SampleSink {
  /** Consumes `bytes` from `at` to `end`. They must not go past the rows that the sink was made for. */
  feed(bytes: Uint8Array, at: number, end: number): void;
  /** Ends the rows early: the missing samples count as zero. */
  fillRest(): void;
  /** Where a source may put the next bytes itself, if nothing needs to be done to them. */
  place?(): Uint8Array;
  /** Set if it takes only some columns of its rows. */
  columnSink?: ColumnSink;
  /** Set if all that it does to its floats is to normalise them, and to split them into planes. */
  planeSink?: PlaneSink;
  /** Set by whoever feeds it. It is called with the index among these rows, and the value, of a sample above maxval. */
  onExcess?: (index: number, value: number) => void;
}

/** A short cut for a file, which need not read the other columns. Rows that come this way do not come through `feed`. */
export interface ColumnSink {
  /** In bytes: where the columns start in a row, their length, and the row's. */
  start: number;
  length: number;
  rowBytes: number;
  /** Takes those columns of some whole rows, end to end. */
  feed(bytes: Uint8Array): void;
}

/** One plane of a tensor is `(channel - mean) / std`. */
export interface Plane {
  channel: number;
  mean: number;
  std: number;
}

/** A short cut for a resize, which can make the planes itself. Then no row comes through `feed`. */
export interface PlaneSink {
  planes: Plane[];
  /** Takes the next `length` bytes of each plane. They begin `gap` bytes apart, from an address in the engine's memory. */
  put(address: number, gap: number, length: number): void;
}

/** As much input as goes through the stages at once. */
export interface Strip {
  /** How many bytes of input it has. */
  length: number;
  samples: number;
  /** More than 1 only where strips are cut at the ends of rows. */
  rows: number;
  /** Where it belongs in the image, counted in input samples. */
  position: number;
  /** Its rows must first be put in the opposite order. */
  isReversed: boolean;
}

/** Takes the strips that the stages have finished. Addresses are in the engine's memory. */
export interface StripSink {
  /** Takes the strip that lies at this address. */
  put(address: number, strip: Strip): void;
  /** Takes a strip that needs no stage, straight from the input. */
  copy?(bytes: Uint8Array, at: number, strip: Strip): void;
  /** Where the last stage may write the strip itself, if anywhere. `put` is still called, with that address. */
  addressOf?(strip: Strip): number | undefined;
  /** Writes what missing samples become, between two positions. */
  leaveBlank?(from: number, to: number): void;
}
