/** A pivot is chosen from so many evenly spread values. */
const CANDIDATES = 63;
/** A stretch this short is sorted. */
const SHORT_STRETCH = 256;
/** Only values that were arranged to mislead can need more rounds than this. Then what is left is sorted too. */
const MOST_ROUNDS = 12;

const candidates = /* @__PURE__ */ new Float32Array(CANDIDATES);

/** A value that should lie a little past the rank, toward the middle, so that one round drops nearly all the others. */
function pivotFor(values: Float32Array, first: number, last: number, rank: number): number {
  const length = last - first + 1;
  for (let index = 0; index < CANDIDATES; index++) {
    candidates[index] = values[first + Math.floor(((index + 0.5) * length) / CANDIDATES)];
  }
  const share = (rank - first) / length;
  return candidates.sort()[Math.floor(share * CANDIDATES) + (share < 0.5 ? 2 : -2)];
}

/** The value that would stand at this index if all were sorted, by Hoare's method. It reorders them. None may be NaN. */
export function selectRank(values: Float32Array, rank: number): number {
  let first = 0;
  let last = values.length - 1;
  for (let round = 0; last - first > SHORT_STRETCH && round < MOST_ROUNDS; round++) {
    const pivot = pivotFor(values, first, last, rank);
    let left = first;
    let right = last;
    while (left <= right) {
      while (values[left] < pivot) left++;
      while (values[right] > pivot) right--;
      if (left > right) break;
      const value = values[left];
      values[left++] = values[right];
      values[right--] = value;
    }
    // What lies between the two parts equals the pivot.
    if (rank > right && rank < left) return pivot;
    if (rank <= right) last = right;
    else first = left;
  }
  return values.subarray(first, last + 1).sort()[rank - first];
}
