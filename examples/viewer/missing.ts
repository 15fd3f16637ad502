import type { Header } from 'pnm-wasm';

/** The `noData` option that makes samples count as missing where they are not finite. It is for gray floats only. */
export function noDataFor({ scale, channels }: Header): number | undefined {
  return scale !== undefined && channels === 1 ? Number.NaN : undefined;
}
