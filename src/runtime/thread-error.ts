// A message between threads drops an error's class and its members, such as `code`, so errors travel as plain data.
import { InputError, LimitError } from '../errors.js';

declare const WebAssembly: { RuntimeError: ErrorConstructor };

/** Subclasses come before their bases. */
const CLASSES = [LimitError, InputError, WebAssembly.RuntimeError, RangeError, TypeError, SyntaxError, Error];

export interface PackedError {
  /** An index in CLASSES. */
  kind: number;
  message: string;
  stack?: string;
  members: Record<string, unknown>;
  cause?: PackedError;
}

const isPrimitive = (value: unknown): boolean => ['string', 'number', 'boolean'].includes(typeof value);

export function packError(thrown: unknown): PackedError {
  const error = thrown instanceof Error ? thrown : new Error(String(thrown));
  return {
    kind: CLASSES.findIndex((Class) => error instanceof Class),
    message: error.message,
    stack: error.stack,
    members: Object.fromEntries(Object.entries(error).filter(([, value]) => isPrimitive(value))),
    cause: error.cause === undefined ? undefined : packError(error.cause),
  };
}

export function unpackError({ kind, message, stack, members, cause }: PackedError): Error {
  const error = new Error(message, cause && { cause: unpackError(cause) });
  Object.setPrototypeOf(error, CLASSES[kind].prototype);
  return Object.assign(error, members, { stack });
}
