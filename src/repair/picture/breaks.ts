// Finds the row in which samples were lost or added, so that all after them are out of place.
import type { Measures } from './measures.js';
import { differenceAt, MOST_SEAMS, type Picture, spreadOver, wholeRowsOf, widthOf } from './picture.js';

const PROBES_IN_QUARTER = 64;
/** A loss within so many rows of the bottom harms next to nothing. */
const LAST_ROWS = 4;
/** A row's end shows as a jump of this many times the usual one, plus a margin so that flat rows show none. */
const SEAM_RATIO = 2;
const SEAM_MARGIN = 0.5;
/** Slanting lines make a sound row match the one above when it is shifted by up to so many pixels. */
const SLANT_PIXELS = 3;
/** A shift is compared with shifts that differ by this share of the width, which is more than a letter of text. */
const NEARBY_SHARE = 1 / 12;
/** A true shift matches at least this much better than those. In a white margin, all match alike. */
const STANDS_OUT = 0.94;
/** Enough to average a photograph's noise away in one row. */
const PROBES_IN_ROW = 3000;
/** With a longer shift, too little of two rows overlaps to compare them. */
const LONGEST_SHIFT = 0.75;

/** A shift must bring the differences below this `share`, and lessen more of them than chance would, by so many `deviations`. */
interface Threshold {
  share: number;
  deviations: number;
}

/** The first test is lenient, because each row that passes it is then tested closely. */
const SUSPECT: Threshold = { share: 0.85, deviations: 1.5 };
/** The test for small shifts is strict, because a slanting edge would pass the lenient one. */
const SUSPECT_OF_SLANT: Threshold = { share: 0.3, deviations: 5 };
/** The second test compares rows that are two apart. They are less alike, but give twice as many probes. */
const CONFIRMED: Threshold = { share: 0.9, deviations: 2 };
/** In nearly every noisy picture, some row passes the tests above by chance. None reaches so many deviations. */
const BEYOND_CHANCE = 4.5;
const SEAM_MOVES: Threshold = { share: 0.7, deviations: 2 };

/** Some differences between samples, as they are and with a shift. */
export class Comparison {
  unshifted = 0;
  shifted = 0;
  /** How many the shift lessens, and how many it increases. */
  better = 0;
  worse = 0;

  add(unshifted: number, shifted: number): void {
    this.unshifted += unshifted;
    this.shifted += shifted;
    if (shifted < unshifted) this.better++;
    else if (shifted > unshifted) this.worse++;
  }

  /** By how many deviations the shift helps more often than it harms. */
  get lead(): number {
    return (this.better - this.worse) / Math.sqrt(this.better + this.worse || 1);
  }

  passes({ share, deviations }: Threshold): boolean {
    return this.shifted < share * this.unshifted && this.lead > deviations;
  }
}

/** Compares the samples of `rows` rows from `start` on with those that lie so many rows above them. */
function compareUpwards(picture: Picture, start: number, rows: number, shift: number, mostProbes: number): Comparison {
  const { at, rowSamples, count } = picture;
  const distance = rows * rowSamples;
  const comparison = new Comparison();
  for (const index of spreadOver(Math.max(start, distance), Math.min(start + distance, count), mostProbes)) {
    // Leave out what is shifted past the row's end: it would be compared with a nearer row, and match better.
    const column = (index % rowSamples) + shift;
    if (column < 0 || column >= rowSamples) continue;
    comparison.add(Math.abs(at(index) - at(index - distance)), Math.abs(at(index) - at(index - distance + shift)));
  }
  return comparison;
}

/** Under a line of text, any whiter part of the row matches better. A true break matches better than shifts near it. */
function standsOut(picture: Picture, start: number, shift: number): boolean {
  const { rowSamples, channels } = picture;
  if (Math.abs(shift) <= SLANT_PIXELS * channels) return true;
  const step = Math.max(SLANT_PIXELS, Math.floor(widthOf(picture) * NEARBY_SHARE)) * channels;
  const probes = spreadOver(Math.max(start, 2 * rowSamples), start + rowSamples, PROBES_IN_ROW);
  const differenceBy = (other: number): number => differenceAt(picture, probes, rowSamples - other);
  return differenceBy(shift) < STANDS_OUT * Math.min(differenceBy(shift - step), differenceBy(shift + step));
}

/** The mean difference between the pixel that begins at an index and the one before it. */
export function stepAt(picture: Picture, start: number): number {
  return differenceAt(picture, spreadOver(start, start + picture.channels), picture.channels);
}

/** The jump from one row's end to the next row's start is the seam. A loss moves it, and the right shift moves it back. */
function compareSeams(picture: Picture, firstRow: number, endRow: number, shift: number): Comparison {
  const comparison = new Comparison();
  for (const row of spreadOver(firstRow, endRow, MOST_SEAMS)) {
    const rowEnd = row * picture.rowSamples;
    comparison.add(stepAt(picture, rowEnd - shift), stepAt(picture, rowEnd));
  }
  return comparison;
}

/** True if the last rows, and most of the lower half, have their seam at their ends, and not `missing` samples earlier. */
export function hasSeamAtRowEnds({ picture, across }: Measures, missing: number): boolean {
  const rows = wholeRowsOf(picture);
  for (let row = rows - LAST_ROWS; row < rows; row++) {
    const rowEnd = row * picture.rowSamples;
    if (stepAt(picture, rowEnd) <= SEAM_RATIO * stepAt(picture, rowEnd - missing) + across * SEAM_MARGIN) return false;
  }
  return compareSeams(picture, Math.ceil(rows / 2), rows, missing).lead < -SEAM_MOVES.deviations;
}

/** How much better the picture gets if all from `start` on is shifted, or 0 if that is not clear. */
function gainOf(picture: Picture, start: number, shift: number): number {
  const { rowSamples, channels } = picture;
  const isSlant = shift % channels === 0 && Math.abs(shift) <= SLANT_PIXELS * channels;
  // Nearly every row is sound, and a quarter of the probes shows that of most.
  const glance = compareUpwards(picture, start, 1, shift, PROBES_IN_QUARTER);
  if (glance.shifted >= glance.unshifted) return 0;
  const join = compareUpwards(picture, start, 1, shift, 4 * PROBES_IN_QUARTER);
  if (!join.passes(SUSPECT)) return 0;
  // One row, such as the top of a box, may match better to the side by chance. After a true break, two rows do.
  const wideJoin = compareUpwards(picture, start, 2, shift, PROBES_IN_ROW);
  if (!wideJoin.passes(CONFIRMED) || !standsOut(picture, start, shift)) return 0;
  const seams = compareSeams(picture, Math.ceil(start / rowSamples) + 1, wholeRowsOf(picture) - 1, shift);
  const isClearAlone =
    wideJoin.lead + Math.max(0, seams.lead) > BEYOND_CHANCE && (!isSlant || join.passes(SUSPECT_OF_SLANT));
  const isClear = seams.passes(SEAM_MOVES) || (isClearAlone && seams.lead > -SEAM_MOVES.deviations);
  return isClear ? join.unshifted - join.shifted : 0;
}

/** The row from which on shifting the samples makes the picture clearly better, if there is one. */
export function brokenRowOf({ picture }: Measures): number | undefined {
  const { count, rowSamples, channels } = picture;
  const missing = (rowSamples - (count % rowSamples)) % rowSamples;
  // Try the missing count as a loss and as an addition. Try small losses too, since a cut would hide their count.
  const shifts = new Set([missing, missing - rowSamples, 1, -1, 2, -2, channels, -channels]);
  let best: { gain: number; row?: number } = { gain: 0 };
  for (const shift of shifts) {
    if (shift === 0 || Math.abs(shift) > rowSamples * LONGEST_SHIFT) continue;
    for (let start = rowSamples; start <= count - rowSamples; start += Math.ceil(rowSamples / 2)) {
      const gain = gainOf(picture, start, shift);
      if (gain > best.gain) best = { gain, row: Math.floor(start / rowSamples) };
    }
  }
  return best.row;
}
