/** Seeded choices (mulberry32), so that any failure can be run again. */
export function createRandom(seed) {
  let state = Math.imul(seed, 0x9e3779b1) ^ 0x85ebca6b;
  const fraction = () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  const between = (lowest, highest) => lowest + Math.floor(fraction() * (highest - lowest + 1));
  return {
    fraction,
    between,
    chance: (odds) => fraction() < odds,
    pick: (choices) => choices[between(0, choices.length - 1)],
  };
}
