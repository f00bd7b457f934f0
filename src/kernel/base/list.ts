import { allocate, Row } from './memory';

export const LIST_BYTES = 12;

/** A row that grows. All zeros is an empty list. */
@unmanaged
export class List<T> {
  items: Row<T>;
  count: i32;
  capacity: i32;

  @inline push(item: T): void {
    const count = this.count;
    if (count === this.capacity) this.reserve(count + 1);
    this.items[count] = item;
    this.count = count + 1;
  }

  @inline pop(): T {
    assert(this.count > 0, 'the list is empty');
    return this.items[--this.count];
  }

  reserve(count: i32): void {
    if (count <= this.capacity) return;
    this.capacity = max(4, max(count, 2 * this.capacity));
    const items = allocate(u64(this.capacity) * sizeof<T>());
    memory.copy(items, changetype<usize>(this.items), this.count * sizeof<T>());
    this.items = changetype<Row<T>>(items);
  }

  includes(item: T): bool {
    for (let k = 0; k < this.count; k++) if (this.items[k] === item) return true;
    return false;
  }
}
