export type Numbers =
  Float64Array | Float32Array | Int32Array | Uint32Array | Int16Array | Uint16Array | Int8Array | Uint8Array;

export const isNumbers = (value: unknown): value is Numbers =>
  ArrayBuffer.isView(value) &&
  !(value instanceof DataView || value instanceof BigInt64Array || value instanceof BigUint64Array);

export const ARRAYS = {
  f8: Float64Array,
  f4: Float32Array,
  i4: Int32Array,
  u4: Uint32Array,
  i2: Int16Array,
  u2: Uint16Array,
  i1: Int8Array,
  u1: Uint8Array,
  b1: Uint8Array,
};

/** The name of a type of number: f, i or u, and its bytes. */
export type NumberType = keyof typeof ARRAYS | 'i8' | 'u8';

/** Binary numbers as a typed array with memory of its own. Those of 64 bits become doubles. */
export function typedNumbers(bytes: Uint8Array, type: NumberType, littleEndian: boolean): Numbers {
  const size = Number(type[1]);
  const copy = new Uint8Array(bytes.subarray(0, bytes.length - (bytes.length % size)));
  if (!littleEndian) swapBytes(copy, size);
  if (type !== 'i8' && type !== 'u8') return new ARRAYS[type](copy.buffer);
  const [halves, wide] = [new Int32Array(copy.buffer), new Float64Array(copy.buffer)];
  for (let k = 0; k < wide.length; k++) {
    wide[k] = (type === 'i8' ? halves[2 * k + 1] : halves[2 * k + 1] >>> 0) * 2 ** 32 + (halves[2 * k] >>> 0);
  }
  return wide;
}

function swapBytes(bytes: Uint8Array, size: number): void {
  for (let at = 0; at < bytes.length; at += size) {
    for (let low = at, high = at + size - 1; low < high; low++, high--) {
      const byte = bytes[low];
      bytes[low] = bytes[high];
      bytes[high] = byte;
    }
  }
}

export const asReals = (values: Numbers): Float64Array =>
  values instanceof Float64Array ? values : new Float64Array(values);
