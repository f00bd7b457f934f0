// All state lies at fixed addresses or on a heap that only grows. The caller clears both at once, before each job.
import { growMemory } from '../host';
import { checkAccess, fence, SHADOW_BYTES } from './bounds';

const heapTop = memory.data(sizeof<usize>());

/** Aligned to 16 bytes, and not cleared. */
export function allocate(bytes: u64): usize {
  const start = (max(load<usize>(heapTop), __heap_base + SHADOW_BYTES) + 15) & ~15;
  const end = u64(start) + bytes + 16;
  if (end > u64(memory.size()) << 16) growMemory(f64(end));
  store<usize>(heapTop, start + usize(bytes));
  if (CHECKED) fence(start, usize(bytes));
  return start;
}

export function allocateZeros(bytes: u64): usize {
  const start = allocate(bytes);
  memory.fill(start, 0, usize(bytes));
  return start;
}

/** Numbers in a row, of a length that the owner knows. */
@unmanaged
export class Row<T> {
  [key: number]: T;

  @inline @operator('[]') private read(index: i32): T {
    if (CHECKED) checkAccess(changetype<usize>(this), changetype<usize>(this.from(index)), sizeof<T>());
    return load<T>(changetype<usize>(this) + index * sizeof<T>());
  }

  @inline @operator('[]=') private write(index: i32, value: T): void {
    if (CHECKED) checkAccess(changetype<usize>(this), changetype<usize>(this.from(index)), sizeof<T>());
    store<T>(changetype<usize>(this) + index * sizeof<T>(), value);
  }

  @inline from(index: i32): Row<T> {
    return changetype<Row<T>>(changetype<usize>(this) + index * sizeof<T>());
  }
}

export type Doubles = Row<f64>;
export type Ints = Row<i32>;
export type Bytes = Row<u8>;

export function zeros<T>(count: i32): Row<T> {
  return changetype<Row<T>>(allocateZeros(u64(count) * sizeof<T>()));
}

export function copy(from: Doubles, to: Doubles, count: i32): void {
  for (let k = 0; k < count; k++) to[k] = from[k];
}
