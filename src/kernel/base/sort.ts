import { Doubles, Row } from './memory';

/** Puts the items in falling order of their keys, by Shell's method. */
export function sortFalling<T>(items: Row<T>, keys: Doubles, count: i32): void {
  for (let gap = count; gap > 1;) {
    gap = gap / 3 + 1;
    for (let k = gap; k < count; k++) {
      const item = items[k],
        key = keys[k];
      let at = k;
      for (; at >= gap && keys[at - gap] < key; at -= gap) {
        items[at] = items[at - gap];
        keys[at] = keys[at - gap];
      }
      items[at] = item;
      keys[at] = key;
    }
  }
}
