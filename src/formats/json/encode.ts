import { allOfKind, ELEMENT_KINDS, type Elements, simplexKind } from '../../mesh/elements.js';
import type { Dataset, Field, Fields, Mesh } from '../../mesh/mesh.js';
import type { Numbers } from '../io/numbers.js';
import { type Part, partsOf, storedDim, storedPoints } from '../parts.js';
import { encodeAttachments } from './attachments.js';
import { isTensorByDefault } from './decode.js';
import { impliedCellDim, ROLES } from './kinds.js';
import type { Members } from './members.js';
import { Rows } from './rows.js';
import type { FlatDataset, FlatMesh, NestedDataset, NestedMesh } from './types.js';

/**
 * `nested`: plain arrays of arrays. `flat`: typed arrays, rows end to end. `rows`: for `serialiseJson` and
 * `encodeNpz`, which write it as nested without building those arrays. The last two share memory with the input.
 */
export type Form = 'nested' | 'flat' | 'rows';

const list = (values: Numbers, form: Form): unknown => (form === 'nested' ? Array.from(values) : values);

function table(values: Numbers, layout: number | Int32Array, form: Form): unknown {
  if (form === 'flat') return values;
  const rows = new Rows(values, layout);
  return form === 'nested' ? rows.toArrays() : rows;
}

export function encodeMesh(mesh: Mesh, form: 'nested'): NestedMesh;
export function encodeMesh(mesh: Mesh, form: 'flat'): FlatMesh;
export function encodeMesh(mesh: Mesh, form: Form): object;
export function encodeMesh(mesh: Mesh, form: Form): object {
  const json: Members = form === 'flat' ? { dimension: storedDim(mesh) } : {};
  json.points = table(storedPoints(mesh), storedDim(mesh), form);
  partsOf(mesh).forEach((part, below) => {
    const { elements, names } = part;
    const role = ROLES[below];
    if (part.role !== 'edges' || elements.kinds.length > 0) {
      json[role.nodes] = table(elements.nodes, elements.offsets, form);
      if (!kindsGoWithoutSaying(part, mesh, form)) json[role.kinds] = kindNames(elements);
      json[role.tags] = list(elements.tags, form);
    }
    if (names.size > 0) json[role.names] = Object.fromEntries(names);
  });
  for (const member of ['pointTags', 'corners', 'ridges'] as const) {
    if (mesh[member]?.length) json[member] = list(mesh[member], form);
  }
  const required = Object.entries(mesh.required ?? {}).filter(([, indices]) => indices?.length);
  if (required.length > 0)
    json.required = Object.fromEntries(required.map(([key, indices]) => [key, list(indices, form)]));
  return { ...json, ...encodeAttachments(mesh) };
}

function kindsGoWithoutSaying({ role, dim, elements }: Part, mesh: Mesh, form: Form): boolean {
  const { kinds, offsets } = elements;
  if (form === 'flat') return allOfKind(elements, simplexKind(role === 'cells' ? mesh.dim : dim));
  return role !== 'cells' || impliedCellDim(mesh.dim === 2, kinds.length, (e) => offsets[e + 1] - offsets[e]) === dim;
}

const kindNames = (elements: Elements): string | string[] =>
  allOfKind(elements, elements.kinds[0])
    ? ELEMENT_KINDS[elements.kinds[0]].name
    : Array.from(elements.kinds, (kind) => ELEMENT_KINDS[kind].name);

/** The members of an answer for the parts that are given. `on` is the mesh that the fields lie on. */
export function encodeDataset(parts: Dataset, on: Mesh, form: 'nested'): NestedDataset;
export function encodeDataset(parts: Dataset, on: Mesh, form: 'flat'): FlatDataset;
export function encodeDataset(parts: Partial<Dataset>, on: Mesh, form: Form): Members;
export function encodeDataset({ mesh, fields, cellFields }: Partial<Dataset>, on: Mesh, form: Form): object {
  return {
    ...(mesh && { mesh: encodeMesh(mesh, form) }),
    ...(fields && encodeFields(fields, 'field', on, form)),
    ...(cellFields && encodeFields(cellFields, 'cellField', on, form)),
  };
}

/** Labels as integers, where 32 bits hold them. */
const storedValues = ({ values, integer }: Field): Numbers =>
  integer && values.every((value) => (value | 0) === value) ? new Int32Array(values) : values;

function encodeFields(fields: Fields, noun: string, on: Mesh, form: Form): Members {
  const arrays = [...fields].map(([name, field]) => {
    const values = form === 'rows' ? storedValues(field) : field.values;
    return [name, field.width === 1 ? list(values, form) : table(values, field.width, form)];
  });
  const kinds = [...fields]
    .filter(([, { width, tensor, integer }]) => integer || tensor !== isTensorByDefault(width, on))
    .map(([name, { tensor, integer }]) => [name, integer ? 'integer' : tensor ? 'tensor' : 'vector']);
  return {
    [`${noun}s`]: Object.fromEntries(arrays) as Members,
    ...(kinds.length > 0 && { [`${noun}Kinds`]: Object.fromEntries(kinds) as Members }),
  };
}
