// PNG stores each byte of a row as its difference from a guess, which is made from the bytes to its left and above it.

const NONE = 0;
const LEFT = 1;
const ABOVE = 2;
const AVERAGE = 3;
const PAETH = 4;

function addLeft(row: Uint8Array, pixelBytes: number): void {
  for (let at = pixelBytes; at < row.length; at++) row[at] += row[at - pixelBytes];
}

function addAbove(row: Uint8Array, above: Uint8Array, end: number): void {
  for (let at = 0; at < end; at++) row[at] += above[at];
}

function addAverage(row: Uint8Array, above: Uint8Array, pixelBytes: number): void {
  for (let at = 0; at < pixelBytes; at++) row[at] += above[at] >> 1;
  for (let at = pixelBytes; at < row.length; at++) row[at] += (row[at - pixelBytes] + above[at]) >> 1;
}

/** The guess is whichever of three neighbours is nearest to left + up - corner. */
function addPaeth(row: Uint8Array, above: Uint8Array, pixelBytes: number): void {
  addAbove(row, above, pixelBytes);
  for (let at = pixelBytes; at < row.length; at++) {
    const left = row[at - pixelBytes];
    const up = above[at];
    const corner = above[at - pixelBytes];
    const fromLeft = Math.abs(up - corner);
    const fromUp = Math.abs(left - corner);
    const fromCorner = Math.abs(left + up - 2 * corner);
    if (fromLeft <= fromUp && fromLeft <= fromCorner) row[at] += left;
    else row[at] += fromUp <= fromCorner ? up : corner;
  }
}

/** Restores a row in place. False if there is no such filter. */
export function unfilter(filter: number, row: Uint8Array, above: Uint8Array, pixelBytes: number): boolean {
  if (filter === LEFT) addLeft(row, pixelBytes);
  else if (filter === ABOVE) addAbove(row, above, row.length);
  else if (filter === AVERAGE) addAverage(row, above, pixelBytes);
  else if (filter === PAETH) addPaeth(row, above, pixelBytes);
  else return filter === NONE;
  return true;
}
