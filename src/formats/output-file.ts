import { type ByteSink, Printer } from './io/printer.js';

export interface OutputFile {
  name: string;
  readonly chunks: Uint8Array[];
  /** Where present, gives the same bytes piece by piece, and never holds the whole file. */
  stream?: (sink: ByteSink) => void;
}

/** Prints a file. It may run late, so refusals and warnings must all come before. */
export type Print = (out: Printer) => void;

export function printedFile(name: string, print: Print, separator?: number): OutputFile {
  const run = (sink?: ByteSink): Uint8Array[] => {
    const out = new Printer(separator, sink);
    print(out);
    return out.finish();
  };
  let chunks: Uint8Array[] | undefined;
  return {
    name,
    get chunks() {
      return (chunks ??= run());
    },
    stream: run,
  };
}
