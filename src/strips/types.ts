/** Takes binary samples, as a raw raster has them, in pieces of any size. */
export interface SampleSink {
  /** Consumes `bytes` from `at` to `end`, which must not go past its rows. */
  feed(bytes: Uint8Array, at: number, end: number): void;
  /** Ends the rows early: what is missing counts as zero. */
  fillRest(): void;
  /** Where a source may put the next bytes itself, if nothing needs to be done to them. */
  place?(): Uint8Array;
  /** Hears of a sample above maxval: its index among these rows, and its value. */
  onExcess?: (index: number, value: number) => void;
}

/** As much input as goes through the stages at once. */
export interface Strip {
  /** In bytes of input. */
  length: number;
  samples: number;
  /** More than 1 only where it is cut into whole rows. */
  rows: number;
  /** Where it belongs in the image, counted in input samples. */
  position: number;
  /** Its rows must first be put in the opposite order. */
  isReversed: boolean;
}

/** Decides where strips end. `done` counts the input samples so far. */
export interface Cutter {
  /** The fewest bytes that can be converted next. */
  unit(done: number): number;
  /** The next strip, of at most `available` bytes. */
  cut(done: number, available: number): Strip;
  /** The ranges of positions that are still to come. */
  missing(done: number): [from: number, to: number][];
}

/** Takes the strips that the stages have finished. Addresses are in the engine's memory. */
export interface StripSink {
  /** Takes the strip from this address. */
  put(address: number, strip: Strip): void;
  /** Takes a strip that needs no stage, from wherever it lies. */
  copy?(bytes: Uint8Array, at: number, strip: Strip): void;
  /** Where the last stage may write the strip itself, or 0. `put` gets that address all the same. */
  addressOf?(strip: Strip): number;
  /** Writes what missing samples become, between two positions. */
  leaveBlank?(from: number, to: number): void;
}
