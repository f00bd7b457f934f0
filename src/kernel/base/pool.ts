import { fence } from './bounds';
import { List, LIST_BYTES } from './list';
import { allocate, allocateZeros } from './memory';

const CHUNK_SHIFT = 8;
const CHUNK_RECORDS = 1 << CHUNK_SHIFT;

/** Numbered records of one size that never move, so that others can point at them. */
@unmanaged
export class Pool<T> {
  /** Records are numbered below this. */
  end: i32;
  /** Records that were given back, to be used again first. */
  spare: List<T>;
  private chunks: List<usize>;
  private stride: i32;

  static of<T>(recordBytes: i32): Pool<T> {
    const pool = changetype<Pool<T>>(allocateZeros(offsetof<Pool<T>>()));
    pool.spare = changetype<List<T>>(allocateZeros(LIST_BYTES));
    pool.chunks = changetype<List<usize>>(allocateZeros(LIST_BYTES));
    pool.stride = (recordBytes + 15) & ~15;
    return pool;
  }

  @inline get count(): i32 {
    return this.end - this.spare.count;
  }

  @inline at(index: i32): T {
    assert(u32(index) < u32(this.end), 'no such record');
    return changetype<T>(this.chunks.items[index >> CHUNK_SHIFT] + (index & (CHUNK_RECORDS - 1)) * this.stride);
  }

  /** Its bytes are not cleared. */
  append(): T {
    if (this.end === this.chunks.count << CHUNK_SHIFT) this.chunks.push(allocate(u64(this.stride) << CHUNK_SHIFT));
    const record = this.at(this.end++);
    if (CHECKED) fence(changetype<usize>(record), this.stride);
    return record;
  }

  clear(): void {
    this.end = this.spare.count = 0;
  }
}
