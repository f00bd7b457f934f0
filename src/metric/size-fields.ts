// Options `minSize` and `maxSize`, where they name a field.
import { InputError } from '../errors.js';
import { quote } from '../words.js';
import type { Domain } from './domain.js';
import { namedField } from './named-fields.js';
import type { MetricSettings } from './settings.js';
import { maxSizeAt, minSizeAt, nodalBounds, type SizeBounds } from './size-bounds.js';
import type { MeshFields } from './supplied.js';

/** `uniform` holds the bounds that are numbers or defaults. A default gives way to a field, but a stated bound does not. */
export function withSizeFields(
  uniform: SizeBounds,
  domain: Domain,
  input: MeshFields,
  settings: MetricSettings,
): SizeBounds {
  const [minSizes, maxSizes] = (['minSize', 'maxSize'] as const).map((option) => {
    const name = settings[`${option}Field`];
    return name === undefined ? undefined : nodalSizes(domain, input, name, option);
  });
  if (!minSizes && !maxSizes) return uniform;
  const given = { ...uniform, minSizes, maxSizes },
    [least, most] = [0, 1].map(() => new Float64Array(domain.vertices));
  for (let v = 0; v < domain.vertices; v++) {
    const [min, max] = [minSizeAt(given, v), maxSizeAt(given, v)];
    least[v] = (minSizes ?? settings.minSize) === undefined ? Math.min(min, max) : min;
    most[v] = (maxSizes ?? settings.maxSize) === undefined ? Math.max(min, max) : max;
    if (least[v] <= most[v]) continue;
    throw new InputError(
      'conflicting-options',
      `Option \`minSize\` (${min}) is larger than \`maxSize\` (${max}) at vertex ${v} (counting from 0).`,
    );
  }
  return nodalBounds(least, most);
}

/** A vertex takes the smallest value of its cells, so that a cell field's small sizes hold in the whole cell. */
function nodalSizes({ dim, vertices, mesh }: Domain, input: MeshFields, name: string, option: string): Float64Array {
  const onCells = input.fields.has(name) ? undefined : input.cellFields?.get(name),
    { width, values } = onCells ?? namedField(input.fields, name, option);
  const subject = `Field ${quote(name)} (option \`${option}\`)`;
  if (width !== 1) throw new InputError('not-a-scalar', `${subject} has ${width} components, not one.`);
  const bad = values.findIndex((size) => !(size > 0 && size < Infinity));
  if (bad >= 0) {
    const place = onCells ? `cell ${input.parentCell?.[bad] ?? bad}` : `vertex ${bad}`;
    throw new InputError(
      'invalid-option',
      `${subject} is ${values[bad]} at ${place} (counting from 0), which is no size.`,
    );
  }
  if (!onCells) return values;
  const sizes = new Float64Array(vertices).fill(values.reduce((most, size) => Math.max(most, size)));
  mesh.cells.forEach((v, at) => (sizes[v] = Math.min(sizes[v], values[Math.floor(at / (dim + 1))])));
  return sizes;
}
