export type NumberArray = Uint8Array | Uint16Array | Int32Array | Float32Array | Float64Array;

export interface ArrayType<Numbers> {
  new (length: number): Numbers;
  new (buffer: ArrayBufferLike, byteOffset?: number, length?: number): Numbers;
  BYTES_PER_ELEMENT: number;
}

/** Zeros. If they are `shared`, other threads can read and write them where they lie. */
export function allocate<T extends NumberArray>(Type: ArrayType<T>, length: number, shared: boolean): T {
  return shared ? new Type(new SharedArrayBuffer(Type.BYTES_PER_ELEMENT * length)) : new Type(length);
}

/** A page may not even have the name SharedArrayBuffer. */
export const isShared = ({ buffer }: ArrayBufferView): boolean => buffer[Symbol.toStringTag] === 'SharedArrayBuffer';

export const allocateLike = <T extends NumberArray>(array: T, length: number, shared: boolean = false): T =>
  allocate(array.constructor as ArrayType<T>, length, shared);

export function copyOf<T extends NumberArray>(array: T, shared: boolean): T {
  return grown(array, array.length, shared);
}

/** A longer copy, padded with zeros. */
export function grown<T extends NumberArray>(array: T, length: number, shared: boolean = isShared(array)): T {
  const longer = allocateLike(array, length, shared);
  longer.set(array);
  return longer;
}

/** The given rows, of `width` numbers each, in the given order. */
export function pickRows<T extends NumberArray>(
  array: T,
  width: number,
  rows: Int32Array,
  picked: T = allocateLike(array, width * rows.length),
): T {
  for (let row = 0, at = 0; row < rows.length; row++) {
    for (let from = width * rows[row], end = from + width; from < end; from++) picked[at++] = array[from];
  }
  return picked;
}
