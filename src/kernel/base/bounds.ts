// Bounds checks for the checked build, by shadow memory as in AddressSanitizer (Serebryany and others, 2012): for each
// 16 bytes of the heap, a table holds the end of the block or record that they belong to.
const MOST_BYTES: usize = 1 << 29;
/** The table lies where the heap would start. Pages that are never touched cost nothing. */
export const SHADOW_BYTES: usize = CHECKED ? MOST_BYTES / 4 : 0;
/** The compiler keeps addresses below this free, so an access there went through a null record. */
const LOWEST_ADDRESS: usize = 1024;

function shadowOf(address: usize): usize {
  return ((__heap_base + 3) & ~3) + (address >> 4) * 4;
}

/** Makes these bytes, which start at a multiple of 16, a block of their own. */
export function fence(start: usize, bytes: usize): void {
  const end = start + bytes;
  assert(end < MOST_BYTES, 'the job is too large for the checked build');
  for (let at = start; at < end; at += 16) store<usize>(shadowOf(at), end);
}

/** A row at a fixed address has no known end, so it is only kept from reaching the heap. */
export function checkAccess(row: usize, address: usize, bytes: usize): void {
  assert(row >= LOWEST_ADDRESS, 'a null record is used');
  if (row < __heap_base) {
    assert(address >= row && address + bytes <= __heap_base, 'an index is out of bounds');
    return;
  }
  const end = load<usize>(shadowOf(row));
  assert(address >= row && address + bytes <= end, 'an index is out of bounds');
}
