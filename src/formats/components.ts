// For formats whose variables are single numbers. Components go by the suffixes that ParaView gathers: v_x, stress_xy.
import type { Fields } from '../mesh/mesh.js';
import type { Context } from '../runtime/context.js';
import { TENSOR_PARTS } from './columns.js';
import { addField, joinFields, pick, range } from './fields.js';
import { isInt32, type Note } from './notes.js';

/** Each note has the `topic`, a field's name, the place of its first component, its width and its kind. */
export function splitComponents(fields: Fields, topic: string, context: Context): { scalars: Fields; notes: Note[] } {
  const scalars: Fields = new Map(),
    notes: Note[] = [];
  for (const [name, field] of fields) {
    const { width, tensor } = field;
    if (width === 1) addField(scalars, name, field, context);
    else {
      notes.push([topic, name, scalars.size, width, tensor ? 'tensor' : 'vector']);
      for (const k of range(0, width)) {
        addField(
          scalars,
          `${name}_${tensor ? TENSOR_PARTS[k] : width <= 3 ? 'xyz'[k] : k + 1}`,
          pick(field, [k], false),
          context,
        );
      }
    }
  }
  return { scalars, notes };
}

/** Without notes the variables stay apart, under the names that their solver gave them. */
export function joinComponents(scalars: Fields, topic: string, notes: Note[], context: Context): Fields {
  const noted = new Map(notes.flatMap((note) => (note[0] === topic ? [[note[2], note]] : [])));
  const given = [...scalars];
  const fields: Fields = new Map();
  for (let n = 0; n < given.length; n++) {
    const [, name, , width, kind] = noted.get(n) ?? [];
    const parts = isInt32(width) && width > 0 ? given.slice(n, n + width) : [];
    if (
      parts.length > 0 &&
      parts.length === width &&
      parts.every(([own, part]) => part.width === 1 && own.startsWith(`${name}_`))
    ) {
      const [[, { integer, values }]] = parts;
      const joined = joinFields(
        parts.map(([, part]) => part),
        values.length,
      );
      addField(fields, String(name), { ...joined, tensor: kind === 'tensor', ...(integer && { integer }) }, context);
      n += width - 1;
    } else addField(fields, ...given[n], context);
  }
  return fields;
}
