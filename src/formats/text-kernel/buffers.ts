import { WINDOW_BYTES } from './sizes';

const MOST_NUMBERS = WINDOW_BYTES / 2 + 1;

/** The text. Loads and stores of several bytes may run past its end. */
export const window = memory.data(WINDOW_BYTES + 16);
/** One column of a table, as doubles or 32-bit integers, on its way from or to the caller. */
export const column = memory.data(8 * MOST_NUMBERS);
/** The numbers of the text, as doubles in its order. */
export const numbers = memory.data(8 * MOST_NUMBERS);
