/** 2 or 3. The kernel is compiled once for each, so tests of it cost nothing. */
declare const DIM: i32;
/** 1 in the build for tests, which checks indices and invariants. */
declare const CHECKED: i32;
