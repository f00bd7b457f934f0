// A row has `words` numbers. Each column is put in its place, from word `first` on, and then all rows are printed.
import { column, numbers, window } from './buffers';
import { printNumber } from './print-number';

export function putReals(rows: i32, words: i32, first: i32, width: i32): void {
  for (let row = 0, from = column; row < rows; row++)
    for (let k = 0; k < width; k++, from += 8) store<f64>(numbers + 8 * (words * row + first + k), load<f64>(from));
}

export function putIntegers(rows: i32, words: i32, first: i32, width: i32, shift: f64): void {
  for (let row = 0, from = column; row < rows; row++)
    for (let k = 0; k < width; k++, from += 4)
      store<f64>(numbers + 8 * (words * row + first + k), shift + load<i32>(from));
}

export function putCounter(rows: i32, words: i32, first: i32, start: f64): void {
  for (let row = 0; row < rows; row++) store<f64>(numbers + 8 * (words * row + first), start + row);
}

/** `rowEnd` has up to four characters, the first in its lowest byte. Returns the length of the text. */
export function printRows(rows: i32, words: i32, separator: u8, rowEnd: u32): i32 {
  const endLength = (39 - clz(rowEnd)) >> 3;
  let at = window;
  for (let row = 0, next = numbers; row < rows; row++) {
    for (let word = 0; word < words; word++, next += 8) {
      at = printNumber(load<f64>(next), at);
      store<u8>(at++, separator);
    }
    at -= usize(words > 0);
    store<u32>(at, rowEnd);
    at += endLength;
  }
  return i32(at - window);
}
