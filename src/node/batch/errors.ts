import { types } from 'node:util';
import { PnmError } from '../../errors.js';
import { isFault } from '../../faults.js';

/** An error that can cross threads. A structured clone alone would lose its `code` and `offset`. */
export interface PackedError {
  name: string;
  message: string;
  stack: string | undefined;
  properties: Record<string, unknown>;
}

/** A `PnmError`, a file system error, or whatever a `map` threw. */
export type FileError = Error & { code?: string; offset?: number; path?: string };

export function toError(thrown: unknown): FileError {
  // Under a test runner such as Jest, Node's own errors come from another realm.
  return thrown instanceof Error || types.isNativeError(thrown)
    ? thrown
    : new Error(String((thrown as Error | undefined)?.message ?? thrown), { cause: thrown });
}

export function packError(thrown: unknown): PackedError {
  const error = toError(thrown);
  const simple = Object.entries(error).filter(([, value]) => ['string', 'number', 'boolean'].includes(typeof value));
  const properties: PackedError['properties'] = Object.fromEntries(simple);
  if (isFault(error)) Object.assign(properties, { problem: error.problem, remedies: error.remedies });
  return { name: error.name, message: error.message, stack: error.stack, properties };
}

export function unpackError({ name, message, stack, properties }: PackedError): FileError {
  const Kind = [TypeError, RangeError, SyntaxError].find((kind) => kind.name === name) ?? Error;
  const error = name === 'PnmError' ? new PnmError('TRUNCATED', message, 0) : new Kind(message);
  if (error.name !== name) error.name = name;
  return Object.assign(error, properties, { stack });
}
