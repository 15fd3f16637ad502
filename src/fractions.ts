function greatestCommonDivisor(first: number, second: number): number {
  return second === 0 ? first : greatestCommonDivisor(second, first % second);
}

/** The fraction `numerator / denominator` in its lowest terms. */
export function reduced(numerator: number, denominator: number): { numerator: number; denominator: number } {
  const divisor = greatestCommonDivisor(numerator, denominator);
  return { numerator: numerator / divisor, denominator: denominator / divisor };
}
