import type { Header, Samples } from 'pnm-wasm';

/** The `noData` option that makes samples count as missing where they are not finite. It is for gray floats only. */
export function noDataFor({ scale, channels }: Header): number | undefined {
  return scale !== undefined && channels === 1 ? Number.NaN : undefined;
}

/** Infinity would be white, like the nearest surface in a disparity map. NaN is black, as what is missing should be. */
export function withoutInfinity(samples: Samples): Samples {
  return samples.map((sample) => (sample === Infinity ? Number.NaN : sample));
}
