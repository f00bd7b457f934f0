/** 2 or 3. The kernel is compiled once for each, so tests of it cost nothing. */
declare const DIM: i32;
