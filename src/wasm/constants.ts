// Numbers that TypeScript and AssemblyScript both import. So they have no type annotations, and are all literals,
// because bundlers will not drop a computed constant.

// The kinds of sample. Each is its size in bytes.
export const BYTE = 1;
export const WORD = 2;
export const FLOAT = 4;

/** A kernel may read and write this many bytes past what it is asked for. */
export const SLACK = 128;
/** The most bytes that a strip has at any stage. */
export const STRIP = 0x20000;

// The window, at the start of every memory. Its first 16 KiB are the kernels' own.
/** 32 bytes in which a kernel assembles a swizzle mask. */
export const MASK = 0;
/** 32 bytes for what a kernel takes or gives beside its arguments and result. */
export const STATE = 32;
// Four areas of a strip and its slack each.
export const INPUT = 0x4000;
export const FIRST_STRIP = 0x24100;
export const SECOND_STRIP = 0x44200;
/** Parsed plain samples, on their way into the strip loop. */
export const PARSED = 0x64300;
/** Where a synchronous source may put its bytes. */
export const READ_AREA = 0x84400;
/** Whole pixels of every common kind. */
export const READ_AREA_BYTES = 0x18000;
/** 12 KiB for a table that lasts for one kernel call. */
export const TABLE = 0x9c800;
export const SCRATCH_BYTES = 0xa0000;

/** In a channel map, which has a nibble for each output channel: no source channel, but full opacity. */
export const OPAQUE = 15;

// Ten thousand times the share of each colour in gray.
export const RED_WEIGHT = 2989;
export const GREEN_WEIGHT = 5866;
export const BLUE_WEIGHT = 1145;

// What the plain-text parser is in the middle of.
export const BETWEEN = 0;
export const COMMENT = 1;
export const SIGN = 2;
export const NUMBER = 3;
export const NEGATIVE = 4;

// Why it stopped early: one bit each.
export const SAW_COMMENT = 1;
export const SAW_COMMA = 2;
export const OUT_OF_RANGE = 4;
export const JUNK = 8;

/** It stops counting here, which is past what a 32-bit integer can be printed as. */
export const LARGEST_NUMBER = 0xffffffff;
/** The longest line that a plain file should have. */
export const PLAIN_LINE = 70;

/** Added to alpha where it weighs colours, so that a wholly transparent area still gives their plain mean. */
export const LEAST_OPACITY = 1e-200;

// PNG's numbers for the filters that are written.
export const NO_FILTER = 0;
export const UP_FILTER = 2;
export const PAETH_FILTER = 4;
