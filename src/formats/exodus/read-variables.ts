import { InputError } from '../../errors.js';
import { type Field, type Fields, type Mesh, vertexCount } from '../../mesh/mesh.js';
import type { Context } from '../../runtime/context.js';
import { quote } from '../../words.js';
import { joinComponents } from '../components.js';
import { addField, asLabels, range } from '../fields.js';
import type { FieldSet } from '../format.js';
import { asReals, concatenate } from '../io/numbers.js';
import { decodeText } from '../io/text.js';
import type { Netcdf, Variable } from '../netcdf/read.js';
import { applyLabelNotes, type Note } from '../notes.js';

/** A table of names, each padded with zeros or blanks. */
export function namesIn(file: Netcdf, name: string, context: Context): string[] {
  const variable = file.variable(name);
  if (variable?.shape.length !== 2 || variable.shape[1] === 0) return [];
  const [bytes, [count, length]] = [Uint8Array.from(variable.read()), variable.shape];
  return range(0, Math.min(count, bytes.length / length)).map((n) => {
    const slot = bytes.subarray(n * length, (n + 1) * length);
    return decodeText(slot.includes(0) ? slot.subarray(0, slot.indexOf(0)) : slot, context).trimEnd();
  });
}

/** The values at the last time. `blocks` are those of the cells, by their place in the file. */
export function readVariables(
  file: Netcdf,
  mesh: Mesh,
  blocks: { place: number }[],
  notes: Note[],
  context: Context,
): FieldSet {
  const [nodalNames, cellNames] = ['nod', 'elem'].map((on) => namesIn(file, `name_${on}_var`, context));
  const steps = file.variable('time_whole')?.shape[0] ?? 0;
  if (steps > 1 && nodalNames.length + cellNames.length > 0)
    context.warn('last-step', `Of the ${steps} time steps, the last is read.`);
  const vertices = vertexCount(mesh);
  // Old files have all nodal variables in one.
  const joined = file.variable('vals_nod_var')?.read(true);
  const fieldOf = (name: string, pieces: (Variable | undefined)[], rows: number): Field | undefined => {
    if (pieces.length === 0 || !pieces.every((piece) => piece?.shape[0])) {
      return void context.warn(
        'not-read',
        `The variable ${quote(name)} is not used: it does not have a value everywhere.`,
      );
    }
    const values =
      pieces.length === 1 ? asReals(pieces[0]!.read(true)) : concatenate(pieces.map((piece) => piece!.read(true)));
    const field = { width: values.length / rows, values, tensor: false };
    if (Number.isInteger(field.width) && field.width > 0) return pieces[0]!.integral ? asLabels(field) : field;
    throw new InputError(
      'field-length',
      `the variable ${quote(name)} has ${values.length} numbers for ${rows} nodes or elements`,
    );
  };
  const nodal = nodalNames.map((name, n) =>
    joined?.length
      ? { width: 1, values: asReals(joined.slice(n * vertices, (n + 1) * vertices)), tensor: false }
      : fieldOf(name, [file.variable(`vals_nod_var${n + 1}`)], vertices),
  );
  const cellwise = cellNames.map((name, n) =>
    fieldOf(
      name,
      blocks.map(({ place }) => file.variable(`vals_elem_var${n + 1}eb${place}`)),
      mesh.cells.kinds.length,
    ),
  );
  const named = (variables: (Field | undefined)[], names: string[]): Fields => {
    const fields: Fields = new Map();
    variables.forEach((field, n) => field && addField(fields, names[n], field, context));
    return fields;
  };
  const scalars = applyLabelNotes(notes, { fields: named(nodal, nodalNames), cellFields: named(cellwise, cellNames) });
  return {
    fields: joinComponents(scalars.fields, 'fields', notes, context),
    cellFields: joinComponents(scalars.cellFields, 'cellFields', notes, context),
  };
}
