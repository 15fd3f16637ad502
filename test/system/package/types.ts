import {
  type AbortOptions,
  AsyncPnmReader,
  type Bytes,
  convert,
  type DecodeOptions,
  decode,
  decodeAll,
  decodeFrom,
  encode,
  type ImageLike,
  PnmReader,
  type TransformOptions,
  toImageData,
  transform,
} from 'pnm-wasm';
import * as decoding from 'pnm-wasm/decode';

const bytes = new Uint8Array(0);

export const uint8: Uint8Array<ArrayBuffer> = decode(bytes, { type: 'uint8' }).data;
export const uint16: Uint16Array[] = [...decodeAll(bytes, { type: 'uint16' })].map((image) => image.data);
export const floats: Float32Array = (await decodeFrom(bytes, { type: 'float32' })).data;
export const clamped: Uint8ClampedArray = decode(bytes, { into: new Uint8ClampedArray(0) }).data;
export const rows: Uint16Array = new PnmReader(bytes, { type: 'uint16' }).readRows(1);
export const later: Float32Array = await new AsyncPnmReader(bytes, { type: 'float32' }).readRows(1);
export const converted: Uint8Array = convert(decode(bytes), { type: 'uint8' }).data;
export const canvas: Uint8ClampedArray = toImageData(decode(bytes)).data;

// @ts-expect-error: stored samples may be of any kind
export const stored: Uint8Array = decode(bytes).data;
// @ts-expect-error: the type follows the option
export const wrong: Uint8Array = decode(bytes, { type: 'uint16' }).data;
// @ts-expect-error: no such colour
decode(bytes, { color: 'grey' });

export const tensor: Float32Array = transform(bytes, { normalize: { mean: 0, std: 1 } }).data;
export const thumbnail: Uint8Array = transform(decode(bytes), { resize: { width: 9 }, type: 'uint8' }).data;

const declared: DecodeOptions<'uint8'> = { type: 'uint8' };
export const fromDeclared: Uint8Array = decode(bytes, declared).data;
const stages: TransformOptions<'uint16', never, undefined> = { type: 'uint16' };
export const fromStages: Uint16Array = transform(bytes, stages).data;

export const either = (input: Bytes | ImageLike): Uint8Array => transform(input, { type: 'uint8' }).data;
export const generic = <Own extends ImageLike>(image: Own): number => transform(image).width;
export const label: string = transform({ width: 1, height: 1, data: bytes, label: '' }).label;
export const magic: string = transform(bytes).header.magic + transform(JSON.parse('')).header.magic;
export const named: Uint8Array[] = [transform<'uint8'>(bytes).data];
// @ts-expect-error: an image that had no header gets none
transform({ width: 1, height: 1, data: bytes }).header;

export function withUndefined(signal: AbortOptions['signal'], width?: number, plain?: boolean): void {
  decodeFrom(bytes, { signal, maxBytes: width });
  encode(transform(bytes, { resize: { width, height: 9 }, mirror: plain }), { plain });
}

export const sameClass: PnmReader = new decoding.PnmReader(bytes);
export const header: decoding.Header = decoding.decodeHeader(bytes);
// @ts-expect-error: that entry has only what decoding needs
decoding.transform;

// This is why `range` stays optional in a result, even where the option is given.
export let stretched = transform(bytes, { range: 'auto' });
stretched = transform(bytes);
