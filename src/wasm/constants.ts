// Numbers that TypeScript and AssemblyScript both import. They have no type annotations, which the two languages
// spell differently. They are all literals, because bundlers do not drop an unused constant that is computed.

// The sizes of a sample, in bytes.
export const BYTE = 1;
export const WORD = 2;
export const FLOAT = 4;

/** A kernel may read and write this many bytes past what it is asked for. */
export const SLACK = 128;
/** The most bytes that a strip has at any stage. */
export const STRIP = 0x20000;

// The scratch area, at the start of every engine's memory:
//
//   MASK | STATE | the text parser's tables | INPUT | FIRST_STRIP | SECOND_STRIP | PARSED | READ_AREA | TABLE
//
/** 32 bytes in which a kernel assembles a swizzle mask. */
export const MASK = 0;
/** 32 bytes for what a kernel takes or gives beside its arguments and its result. */
export const STATE = 32;
/** A strip is copied to here. This and the next three areas each hold a strip and its slack. */
export const INPUT = 0x4000;
/** Stages write to these two in turn. */
export const FIRST_STRIP = 0x24100;
export const SECOND_STRIP = 0x44200;
/** The samples that were parsed from plain text, on their way into the strip loop. */
export const PARSED = 0x64300;
/** Where a synchronous source may put its bytes, which saves copying them in. */
export const READ_AREA = 0x84400;
/** A multiple of every common pixel size, so that a full read seldom ends inside a pixel. */
export const READ_AREA_BYTES = 0x18000;
/** 12 KiB for a table that lasts for one kernel call. */
export const TABLE = 0x9c800;
/** Where a kernel writes straight into a caller's array, the SLACK bytes past its end wait here, and are put back. */
export const SAVED_OVERRUN = 0x9ff80;
export const SCRATCH_BYTES = 0xa0000;

/** A channel map names the source of each output channel in four bits. This source means full opacity. */
export const OPAQUE = 15;

// Ten thousand times the share of each colour in gray.
export const RED_WEIGHT = 2989;
export const GREEN_WEIGHT = 5866;
export const BLUE_WEIGHT = 1145;

// The text parser's 32-bit words at STATE. It takes the first two, and gives all five.
/** What it is in the middle of: see below. */
export const PARSER_PHASE = 32;
/** The digits so far of the number that it is in. */
export const PARSER_VALUE = 36;
/** The address of the first byte that it has not consumed. */
export const PARSER_NEXT = 40;
/** How many samples it has stored. */
export const PARSER_COUNT = 44;
/** The address at which that number began. It stays as it was if the number began in an earlier call. */
export const PARSER_NUMBER_START = 48;

// The text parser's phases.
export const BETWEEN = 0;
export const COMMENT = 1;
export const SIGN = 2;
export const NUMBER = 3;
export const NEGATIVE = 4;

// The events at which the text parser stops early. Each is one bit, so that a number can hold a set of them.
export const NO_EVENT = 0;
export const SAW_COMMENT = 1;
export const SAW_COMMA = 2;
export const OUT_OF_RANGE = 4;
export const JUNK = 8;

/** The text parser gives this for any larger number. Whatever a program prints from a 32-bit integer fits. */
export const LARGEST_NUMBER = 0xffffffff;

// The text printer's 32-bit words at STATE, which it takes and gives.
export const PRINTER_LEFT_IN_ROW = 32;
export const PRINTER_LINE_LENGTH = 36;
/** The longest line that a plain file should have. */
export const PLAIN_LINE = 70;

/** 2^-80. It is added to alpha where that weighs colours, so that a wholly transparent area gives their plain mean. */
export const LEAST_OPACITY = 8.271806125530277e-25;

// A resize has a table of weights for each direction, with one entry for each output pixel. A tap is one source pixel,
// or row, that counts toward it. The heaviest tap is first.
//
//   entry:  | u32 number of taps | unused | f64 1 / the sum of the weights | tap | tap | ...
//   tap:    | u32 offset of its samples, in bytes | f32 weight |
//
// For kernels that work in whole numbers, taps come in pairs. In place of its float, the first of a pair has both weights, as two i16.
export const ENTRY_SCALE = 8;
export const ENTRY_TAPS = 16;
export const TAP_WEIGHT = 4;
export const TAP_BYTES = 8;
/** Adding this to a float of either sign rounds it, and leaves the whole number in the last bits of the mantissa. */
export const SIGNED_ROUNDING = 12582912;

/** A quad is one sample of each of four rows, as four floats. */
export const QUAD_BYTES = 16;
/** An oct is one sample of each of eight rows, as eight signed words. */
export const OCT_BYTES = 16;
/** Between the two passes, they count so many steps for one of a byte. That leaves room for a filter's overshoot. */
export const OCT_STEPS = 64;
/** A shade over 1 / OCT_STEPS, so that halves round up. */
export const OCT_SCALE = 0.01562501;
/** Adding this and taking it off again makes a nearly whole mean of bytes whole, so that a flat area stays flat. */
export const OCT_SNAP = 2048;
export const DOUBLE = 8;

// What the statistics kernels find for each lane, as doubles. The lanes' tallies follow one another from TABLE on.
/** How many samples count, and how many are NaN or infinite. */
export const TALLY_COUNT = 0;
export const TALLY_NON_FINITE = 8;
export const TALLY_MIN = 16;
export const TALLY_MAX = 24;
/** The sums are of each sample's distance from this number, and of that distance squared. */
export const TALLY_ORIGIN = 32;
export const TALLY_SUM = 40;
export const TALLY_SQUARES = 48;
export const TALLY_BYTES = 56;

// PNG's numbers for the filters that are written.
export const NO_FILTER = 0;
export const UP_FILTER = 2;
export const PAETH_FILTER = 4;
