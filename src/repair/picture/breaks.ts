// The signs that samples were lost or added on the way down, so that all after them are out of place.
import type { Look } from './look.js';
import { differenceAt, type Picture, spreadOver, wholeRowsOf, widthOf } from './picture.js';

const PROBES_IN_QUARTER = 64;
/** So many more rows must speak for a break than against it. */
const LEAST_VOTES = 8;
/** A loss that is later than so many rows from the bottom harms next to nothing. */
const LAST_ROWS = 4;
/** A seam is a step of so many times an ordinary one, and of this share of the mean step more, so that flat rows have none. */
const SEAM_RATIO = 2;
const SEAM_MARGIN = 0.5;
/** Slanting lines match up to so many pixels to the side by nature. */
const SLANT_PIXELS = 3;
/** A shift is held against those that are this share of the width away, which is more than a letter in a line of text. */
const NEARBY_SHARE = 1 / 12;
/** A true shift matches at least this much better than those. In a white margin, all match alike. */
const STANDS_OUT = 0.94;
/** Enough to average a photograph's noise away in one row. */
const PROBES_IN_ROW = 3000;
/** A pixel's first channel must have this share of the disagreement. With no colour to go by, each has a third. */
const CHANNEL_SHARE = 0.55;
/** With a longer shift, too little of two rows overlaps to compare them. */
const LONGEST_SHIFT = 0.75;

/** The difference to the side must be below `share` of that straight up, and by so many `deviations` more often than not. */
interface Bar {
  share: number;
  deviations: number;
}

/** Low, because many rows are tried and each suspect is then confirmed. */
const SUSPECT: Bar = { share: 0.85, deviations: 1.5 };
/** High, because a slanting edge passes the lower one. */
const SUSPECT_OF_SLANT: Bar = { share: 0.3, deviations: 5 };
/** For rows that are two apart, which are less alike, but of which there are twice as many probes. */
const CONFIRMED: Bar = { share: 0.87, deviations: 2 };

/** How some samples match those a number of rows above them, and those to the side of these. */
interface Match {
  straight: number;
  aside: number;
  /** How many match better to the side, and how many worse. */
  better: number;
  worse: number;
}

/** The samples that are straight above lie `distance` back, and those to the side lie `shift` less. */
function matchOf({ at, rowSamples }: Picture, probes: number[], distance: number, shift: number): Match {
  const match = { straight: 0, aside: 0, better: 0, worse: 0 };
  for (const index of probes) {
    // Past the end of the row lies another, which might match better merely for being nearer.
    const column = (index % rowSamples) + shift;
    if (column < 0 || column >= rowSamples) continue;
    const sample = at(index);
    const straight = Math.abs(sample - at(index - distance));
    const aside = Math.abs(sample - at(index - distance + shift));
    match.straight += straight;
    match.aside += aside;
    if (aside < straight) match.better++;
    else if (aside > straight) match.worse++;
  }
  return match;
}

function totalOf(matches: Match[]): Match {
  const total = { straight: 0, aside: 0, better: 0, worse: 0 };
  for (const { straight, aside, better, worse } of matches) {
    total.straight += straight;
    total.aside += aside;
    total.better += better;
    total.worse += worse;
  }
  return total;
}

function isBetterAside({ straight, aside, better, worse }: Match, { share, deviations }: Bar): boolean {
  return aside < share * straight && better - worse > deviations * Math.sqrt(better + worse);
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

/** The top of a box may match better to the side by chance. Across a true break at `start`, two rows do. */
function isConfirmed(picture: Picture, start: number, shift: number): boolean {
  const { rowSamples, count } = picture;
  const distance = 2 * rowSamples;
  const probes = spreadOver(Math.max(start, distance), Math.min(start + distance, count), PROBES_IN_ROW);
  return isBetterAside(matchOf(picture, probes, distance, shift), CONFIRMED);
}

/** For the length of one row after `shift` samples are lost, each matches the one that lies so far beside that above. */
function rowThatJumps(picture: Picture, shift: number): number | undefined {
  const { rowSamples, channels, count } = picture;
  const isSlant = shift % channels === 0 && Math.abs(shift) <= SLANT_PIXELS * channels;
  const quarter = rowSamples / 4;
  const lastRow: Match[] = [];
  for (let end = rowSamples + quarter; end <= count; end += quarter) {
    const probes = spreadOver(Math.floor(end - quarter), Math.floor(end), PROBES_IN_QUARTER);
    lastRow.push(matchOf(picture, probes, rowSamples, shift));
    if (lastRow.length < 4) continue;
    const match = totalOf(lastRow);
    const start = Math.floor(end - rowSamples);
    const isSuspect = isBetterAside(match, isSlant ? SUSPECT_OF_SLANT : SUSPECT);
    if (isSuspect && isConfirmed(picture, start, shift) && standsOut(picture, start, shift))
      return Math.floor(start / rowSamples);
    lastRow.shift();
  }
  return undefined;
}

/** The row from which on to the bottom the votes for a break add up to the most, if that is enough. */
function firstRowByVotes(picture: Picture, voteOf: (row: number) => number): number | undefined {
  let votes = 0;
  let most = 0;
  let mostAt = 0;
  for (let row = wholeRowsOf(picture) - 2; row >= 1; row--) {
    votes += voteOf(row);
    if (votes <= most) continue;
    most = votes;
    mostAt = row;
  }
  return most >= LEAST_VOTES ? mostAt : undefined;
}

/**
 * The channels of one pixel rise and fall together, so two samples in a row disagree most where a new pixel begins.
 * This votes for a break if that is not where the reading has it.
 */
function voteOnChannels({ at, rowSamples, channels }: Picture, row: number): number {
  const riseAt = (index: number): number => at(index) - at(index - channels);
  const disagreements = new Array<number>(channels).fill(0);
  for (const pixel of spreadOver(2, rowSamples / channels, PROBES_IN_QUARTER)) {
    for (let channel = 0; channel < channels; channel++) {
      const index = row * rowSamples + pixel * channels + channel;
      disagreements[channel] += Math.abs(riseAt(index) - riseAt(index - 1));
    }
  }
  const most = Math.max(...disagreements);
  if (most === 0) return 0;
  const total = disagreements.reduce((sum, each) => sum + each);
  return most > disagreements[0] && most > CHANNEL_SHARE * total ? 1 : -1;
}

/** The mean difference between the pixel that begins at an index and the one before it. */
function stepAt({ at, channels }: Picture, start: number): number {
  let sum = 0;
  for (let index = start; index < start + channels; index++) sum += Math.abs(at(index) - at(index - channels));
  return sum / channels;
}

/**
 * Where one row meets the next there is a seam. If `missing` samples were lost on the way and not at the end, the seam
 * lies that much earlier in all rows after the loss.
 */
function voteOnSeam({ picture, across }: Look, row: number, missing: number): number {
  const rowEnd = (row + 1) * picture.rowSamples;
  return stepAt(picture, rowEnd - missing) > SEAM_RATIO * stepAt(picture, rowEnd) + across * SEAM_MARGIN ? 1 : -1;
}

/** True if even the last rows have their seam at their ends, and not `missing` samples earlier. */
export function hasSeamAtRowEnds({ picture, across }: Look, missing: number): boolean {
  const rows = wholeRowsOf(picture);
  for (let row = rows - LAST_ROWS; row < rows; row++) {
    const rowEnd = row * picture.rowSamples;
    if (stepAt(picture, rowEnd) <= SEAM_RATIO * stepAt(picture, rowEnd - missing) + across * SEAM_MARGIN) return false;
  }
  return true;
}

/** The first row that is out of place, if any shows. */
export function brokenRowOf(look: Look): number | undefined {
  const { picture } = look;
  const { count, rowSamples, channels } = picture;
  if (channels === 3) {
    const row = firstRowByVotes(picture, (each) => voteOnChannels(picture, each));
    if (row !== undefined) return row;
  }
  const missing = (rowSamples - (count % rowSamples)) % rowSamples;
  // What is missing at the end may instead be too much on the way, and a cut may hide a small loss.
  const shifts = new Set([missing, missing - rowSamples, 1, -1, 2, -2, channels, -channels]);
  for (const shift of shifts) {
    const isNearer = shift !== 0 && Math.abs(shift) <= rowSamples * LONGEST_SHIFT;
    const row = isNearer ? rowThatJumps(picture, shift) : undefined;
    if (row !== undefined) return row;
  }
  return missing > 0 ? firstRowByVotes(picture, (row) => voteOnSeam(look, row, missing)) : undefined;
}
