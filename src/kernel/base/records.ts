import { allocate } from './memory';

export const RECORDS_BYTES = 12;

/** Records side by side, aligned to 16 bytes. They move when there are more. All zeros is none. */
@unmanaged
export class Records<T> {
  count: i32;
  private start: usize;
  private capacity: i32;

  @inline at(index: i32): T {
    assert(u32(index) < u32(this.count), 'no such record');
    return changetype<T>(this.start + index * ((offsetof<T>() + 15) & ~15));
  }

  /** Its bytes are not cleared. */
  @inline append(): T {
    if (this.count === this.capacity) this.grow();
    return this.at(this.count++);
  }

  private grow(): void {
    const used = usize(this.count) * ((offsetof<T>() + 15) & ~15);
    this.capacity = 2 * this.capacity + 16;
    const start = allocate(u64(this.capacity) * (offsetof<T>() + 15));
    memory.copy(start, this.start, used);
    this.start = start;
  }
}
