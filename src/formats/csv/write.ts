import type { Context } from '../../runtime/context.js';
import type { Columns } from '../columns.js';
import { counter, reals } from '../io/table.js';
import { allowedName } from '../losses.js';
import type { OutputFile } from '../format.js';
import { type Print, printedFile } from '../printed-file.js';

/** With `numbered`, SU2's layout: quoted names, and a first column of row numbers. */
export function writeCsv(
  baseName: string,
  { names, values }: Columns,
  numbered: boolean,
  context: Context,
): OutputFile {
  const cells = [...(numbered ? ['PointID'] : []), ...names].map((given) => {
    // A spreadsheet would run a name that starts like a formula.
    const name = allowedName(given, /\p{Cc}|^[=+@-]/gu, context);
    return numbered || /[^\w:.-]/.test(name) ? `"${name.replaceAll('"', '""')}"` : name;
  });
  const print: Print = (out) => {
    out.line(cells.join(','));
    out.table(values.length / names.length, [...(numbered ? [counter(0)] : []), reals(values, names.length)]);
  };
  return printedFile(`${baseName}.csv`, context, print, ','.charCodeAt(0));
}
