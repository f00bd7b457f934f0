// Reads tables of plain decimal numbers from a window of text. At anything else it stops, and leaves that to the caller.
import { column, numbers, window } from './buffers';
import { parseNumber } from './parse-number';

const SPACE: u8 = 32;
let end = 0;

/** Reads up to `most` rows of so many words from the first `length` bytes, and returns how many it could. */
export function parseRows(length: i32, words: i32, most: i32): i32 {
  // A word that runs into this may be cut off, and is not taken.
  store<u8>(window + length, 255);
  let rows = 0;
  for (let at = window, next = numbers; rows < most; rows++) {
    for (let word = 0; word < words; word++, next += 8) {
      while (load<u8>(at) <= SPACE) at++;
      at = parseNumber(at, next);
      if (at === 0 || load<u8>(at) > SPACE) return rows;
    }
    end = i32(at - window);
  }
  return rows;
}

/** Where the last whole row ended. */
export function bytesRead(): i32 {
  return end;
}

export function takeReals(rows: i32, words: i32, first: i32, width: i32): void {
  for (let row = 0, to = column; row < rows; row++)
    for (let k = 0; k < width; k++, to += 8) store<f64>(to, load<f64>(numbers + 8 * (words * row + first + k)));
}

/** Returns whether all are 32-bit integers and, less `shift`, lie from 0 up to a `limit` that is not negative. */
export function takeIntegers(rows: i32, words: i32, first: i32, width: i32, shift: i32, limit: i32): bool {
  for (let row = 0, to = column; row < rows; row++) {
    for (let k = 0; k < width; k++, to += 4) {
      const number = load<f64>(numbers + 8 * (words * row + first + k)),
        integer = i32(number);
      if (f64(integer) !== number || (limit >= 0 && (integer < shift || integer - shift >= limit))) return false;
      store<i32>(to, limit >= 0 ? integer - shift : integer);
    }
  }
  return true;
}

/** How many words start in the first `length` bytes, if `before` is the byte before them. */
export function countWords(length: i32, before: i32): i32 {
  v128.store(window + length, i8x16.splat(0));
  let count = 0,
    inWord = i32(u8(before) > SPACE);
  for (let at = 0; at < length; at += 16) {
    const marks = i8x16.bitmask(i8x16.gt_u(v128.load(window + at), i8x16.splat(SPACE)));
    count += popcnt(marks & ~((marks << 1) | inWord));
    inWord = marks >> 15;
  }
  return count;
}
