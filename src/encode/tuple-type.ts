import { contradictsTupleType, scaledTupleType } from '../header/tuple-type.js';
import { toUtf8 } from '../text.js';
import type { Shape } from '../types.js';
import { BYTE } from '../wasm/constants.js';

/** libnetpbm reads a PAM header through a buffer of 256 bytes, and takes the rest of a longer line for a new one. */
export const PAM_LINE = 254;
/** What that leaves beside the keyword. */
export const TUPLE_TYPE_BYTES = 245;

/** The nearest tuple type that fits the depth and maxval, and means to the decoder what this one did. */
export function fittingTupleType(shape: Shape): string {
  const graded = scaledTupleType(shape.tupleType, shape.maxval, BYTE);
  const choices = [graded, graded.replace(/_ALPHA$/, ''), shape.channels === 1 ? 'GRAYSCALE' : ''];
  return choices.find((tupleType) => !contradictsTupleType({ ...shape, tupleType })) ?? '';
}

/** For a shape that was read from a file: the same, with a tuple type that can be written. */
export function writable<Kind extends Shape>(shape: Kind): Kind {
  let text = shape.tupleType.slice(0, TUPLE_TYPE_BYTES).replace(/[\r\0]/g, ' ');
  while (/[^ -~]/.test(text) && toUtf8(text).length > TUPLE_TYPE_BYTES) text = [...text].slice(0, -1).join('');
  return { ...shape, tupleType: fittingTupleType({ ...shape, tupleType: text.trim() }) };
}
