import { Row, zeros } from './memory';

const PAGE_SHIFT = 7;

/** From a number to an address, or 0. Its pages are made on first use, so few entries among many numbers cost little. */
@unmanaged
export class Directory {
  private pages: Row<usize>;

  open(count: i32): void {
    this.pages = zeros<usize>((count >> PAGE_SHIFT) + 1);
  }

  @inline entry(number: i32): Row<usize> {
    let page = this.pages[number >> PAGE_SHIFT];
    if (page === 0) page = this.pages[number >> PAGE_SHIFT] = changetype<usize>(zeros<usize>(1 << PAGE_SHIFT));
    return changetype<Row<usize>>(page).from(number & ((1 << PAGE_SHIFT) - 1));
  }
}
