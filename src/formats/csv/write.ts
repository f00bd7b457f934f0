import type { Context } from '../../context.js';
import type { Columns } from '../columns.js';
import { Printer } from '../io/printer.js';
import { allowedName } from '../losses.js';

/** With `numbered`, SU2's layout: quoted names, and a first column of row numbers. */
export function writeCsv({ names, values }: Columns, numbered: boolean, context: Context): Uint8Array[] {
  const out = new Printer(','.charCodeAt(0));
  const cells = [...(numbered ? ['PointID'] : []), ...names].map((given) => {
    // A spreadsheet would run a name that starts like a formula.
    const name = allowedName(given, /\p{Cc}|^[=+@-]/gu, context);
    return numbered || /[^\w:.-]/.test(name) ? `"${name.replaceAll('"', '""')}"` : name;
  });
  out.line(cells.join(','));
  for (let row = 0; row * names.length < values.length; row++) {
    if (numbered) out.int(row);
    out.reals(values, row * names.length, names.length);
    out.endRow();
  }
  return out.finish();
}
