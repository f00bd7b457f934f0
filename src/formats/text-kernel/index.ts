// Tables of decimal numbers, to and from text. `Exports` in formats/io/text-kernel.ts lists the same.
export { column, window } from './buffers';
export * from './read';
export * from './write';
