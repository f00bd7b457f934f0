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

/**
 * Binary numbers as a typed array; integers of 64 bits become ones of 32 if all fit, or else doubles. Bytes that are `expendable` may be changed and
 * shared.
 */
export function typedNumbers(bytes: Uint8Array, type: NumberType, littleEndian: boolean, expendable = false): Numbers {
  const size = Number(type[1]);
  const count = Math.floor(bytes.length / size);
  const own = expendable && bytes.byteOffset % size === 0 ? bytes : new Uint8Array(bytes);
  const [buffer, start] = [own.buffer as ArrayBuffer, own.byteOffset];
  if (!littleEndian) swapBytes(own.subarray(0, count * size), size);
  if (type !== 'i8' && type !== 'u8') return new ARRAYS[type](buffer, start, count);
  const [halves, wide] = [new Int32Array(buffer, start, 2 * count), new Float64Array(buffer, start, count)];
  if (fitsHalves(halves, type === 'i8')) {
    for (let k = 0; k < count; k++) halves[k] = halves[2 * k];
    return halves.subarray(0, count);
  }
  for (let k = 0; k < wide.length; k++) {
    wide[k] = (type === 'i8' ? halves[2 * k + 1] : halves[2 * k + 1] >>> 0) * 2 ** 32 + (halves[2 * k] >>> 0);
  }
  return wide;
}

function fitsHalves(halves: Int32Array, signed: boolean): boolean {
  for (let k = 0; k < halves.length; k += 2)
    if (halves[k + 1] !== halves[k] >> 31 || (!signed && halves[k] < 0)) return false;
  return true;
}

/** From big-endian to the order of typed arrays. */
function swapBytes({ buffer, byteOffset, length }: Uint8Array, size: number): void {
  const view = new DataView(buffer, byteOffset, length);
  for (let at = 0; size > 1 && at < length; at += size) {
    if (size === 2) view.setUint16(at, view.getUint16(at), true);
    else if (size === 4) view.setInt32(at, view.getInt32(at), true);
    else {
      const high = view.getInt32(at);
      view.setInt32(at, view.getInt32(at + 4), true);
      view.setInt32(at + 4, high, true);
    }
  }
}

export const asReals = (values: Numbers): Float64Array =>
  values instanceof Float64Array ? values : new Float64Array(values);

/** The arrays end to end, each plus its shift. */
export function concatenate(arrays: Numbers[], shifts: number[] = []): Float64Array {
  const joined = new Float64Array(arrays.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  arrays.forEach((array, n) => {
    joined.set(array, at);
    for (let k = at; shifts[n] && k < at + array.length; k++) joined[k] += shifts[n];
    at += array.length;
  });
  return joined;
}

/** One number for each bit, the highest of a byte first. */
export const unpackBits = (bytes: Numbers, count = 8 * bytes.length): Uint8Array =>
  new Uint8Array(count).map((_, k) => (bytes[k >> 3] >> (7 - (k & 7))) & 1);
