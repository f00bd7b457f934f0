import type { Team } from '../runtime/tasks.js';
import type { OutputFile } from './format.js';
import type { ByteSink } from './io/print-table.js';
import { Printer } from './io/printer.js';

/** Prints a file. It may run late, so refusals and warnings must all come before. */
export type Print = (out: Printer) => void;

export function printedFile(name: string, team: Team, print: Print, separator?: number): OutputFile {
  const run = (sink?: ByteSink): Uint8Array[] => {
    const out = new Printer(separator, sink, team);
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
