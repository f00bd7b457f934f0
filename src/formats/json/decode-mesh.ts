import type { Context } from '../../runtime/context.js';
import { InputError } from '../../errors.js';
import { ELEMENT_KINDS, type Elements, KIND, noElements, simplexKind } from '../../mesh/elements.js';
import { type Dim, type Mesh, vertexCount } from '../../mesh/mesh.js';
import { nearestName, quote } from '../../words.js';
import { checkCellCount, checkLength, checkMesh, within } from '../check.js';
import { commonZ, flatten, KIND_DIMS, NODE_COUNTS } from '../draft.js';
import { storedCellDim } from '../parts.js';
import { ATTACHMENT_MEMBERS, decodeAttachments } from './attachments.js';
import { impliedCellDim, kindsBySize, ROLES } from './kinds.js';
import { entriesOf, type Members, membersOf } from './members.js';
import {
  describe,
  invalid,
  Rows,
  type Table,
  toIntegerList,
  toIntegers,
  toReals,
  toTable,
  uniformWidth,
  valuesOf,
} from './rows.js';

type Role = (typeof ROLES)[number];

export const MESH_MEMBERS = [
  ...['points', 'dimension', 'pointTags', 'corners', 'ridges', 'required'],
  ...ROLES.flatMap(({ nodes, kinds, tags, names }) => [nodes, kinds, tags, names]),
  ...ATTACHMENT_MEMBERS,
];

export function decodeMesh(value: unknown, path: string, context: Context): Mesh {
  const given = membersOf(value, path, MESH_MEMBERS);
  const pointTable = toTable(given.points, `${path}.points`);
  const tables = ROLES.map(({ nodes }) => toTable(given[nodes] ?? [], `${path}.${nodes}`));
  const dim = pointDimension(pointTable, given.dimension, tables[0], path);
  const points = toReals(pointTable);
  const mesh: Mesh = { dim, points, cells: noElements(), facets: noElements() };
  const [cells] = tables;
  if (cells instanceof Rows) checkCellCount(cells.count, context);
  const isPlane = dim === 2 || commonZ(points) !== undefined;
  const implied =
    cells instanceof Rows ? impliedCellDim(isPlane, cells.count, (cell) => cells.size(cell)) : isPlane ? 2 : 3;
  ROLES.forEach((role, below) => {
    const elementDim = below === 0 ? implied : Math.max(1, storedCellDim(mesh) - below);
    const elements = decodeElements(tables[below], given, role, elementDim, path);
    if (elements.kinds.length > 0) mesh[role.nodes] = elements;
    const names = decodeNames(given[role.names], `${path}.${role.names}`);
    if (names.size > 0) mesh[role.names] = names;
  });
  for (const member of ['pointTags', 'corners', 'ridges'] as const) {
    if (member in given) mesh[member] = toIntegerList(given[member], `${path}.${member}`);
  }
  if ('required' in given) {
    const lists = Object.entries(
      membersOf(given.required, `${path}.required`, ['vertices', 'edges', 'facets', 'cells']),
    );
    mesh.required = Object.fromEntries(
      lists.map(([key, list]) => [key, toIntegerList(list, `${path}.required.${key}`)]),
    );
  }
  within(path, () => checkMesh(mesh, context));
  Object.assign(mesh, decodeAttachments(given, vertexCount(mesh), path));
  if (storedCellDim(mesh) === 2) flatten(mesh, context);
  return mesh;
}

function pointDimension(points: Table, stated: unknown, cells: Table, path: string): Dim {
  if (stated !== undefined && stated !== 2 && stated !== 3)
    throw invalid(`${path}.dimension is ${describe(stated)}, not 2 or 3`);
  if (points instanceof Rows) {
    const width = uniformWidth(points, `${path}.points`);
    if ((width === 2 || width === 3) && width === (stated ?? width)) return width;
    throw invalid(`${path}.points[0] has ${width} coordinates, not ${stated ?? '2 or 3'}`);
  }
  if (points.length === 0) throw new InputError('empty-mesh', `${path}.points is empty`);
  // Cells that use the last point show how many points there are.
  const used = (valuesOf(cells) as Float64Array).reduce((highest, node) => Math.max(highest, node + 1), 0);
  const dim = stated ?? points.length / used;
  if (dim !== 2 && dim !== 3)
    throw invalid(`${path}.points is a flat array, so ${path}.dimension must be given: 2 or 3`);
  if (points.length % dim !== 0) throw invalid(`${path}.points has ${points.length} numbers, not a multiple of ${dim}`);
  return dim;
}

function decodeElements(table: Table, given: Members, role: Role, dim: number, path: string): Elements {
  const where = `${path}.${role.nodes}`;
  const nodes = toIntegers(table, where);
  const stated = decodeKinds(given[role.kinds], `${path}.${role.kinds}`);
  let kinds: Uint8Array;
  if (stated instanceof Uint8Array) kinds = stated;
  else if (table instanceof Rows) {
    kinds = stated === undefined ? kindsFromSizes(table, dim, where) : new Uint8Array(table.count).fill(stated);
  } else {
    const kind = stated ?? simplexKind(dim);
    kinds = new Uint8Array(Math.ceil(nodes.length / NODE_COUNTS[kind])).fill(kind);
  }
  if (table instanceof Rows) checkLength(`${path}.${role.kinds}`, kinds.length, table.count, role.nodes);
  const offsets = new Int32Array(kinds.length + 1);
  for (let e = 0; e < kinds.length; e++) {
    offsets[e + 1] = offsets[e] + NODE_COUNTS[kinds[e]];
    if (!(table instanceof Rows) || table.size(e) === NODE_COUNTS[kinds[e]]) continue;
    const { name, nodes: needed } = ELEMENT_KINDS[kinds[e]];
    throw new InputError('invalid-element', `${where}[${e}] has ${table.size(e)} indices, but a ${name} has ${needed}`);
  }
  if (offsets[kinds.length] !== nodes.length) {
    const needed = `${kinds.length} ${role.nodes} of ${stated === undefined ? 'the simplest kind' : 'the stated kinds'} need`;
    throw new InputError(
      'invalid-element',
      `${where} has ${nodes.length} indices, but ${needed} ${offsets[kinds.length]}`,
    );
  }
  const tags =
    role.tags in given ? toIntegerList(given[role.tags], `${path}.${role.tags}`) : new Int32Array(kinds.length);
  checkLength(`${path}.${role.tags}`, tags.length, kinds.length, role.nodes);
  return { kinds, offsets, nodes, tags };
}

function kindsFromSizes(rows: Rows, dim: number, path: string): Uint8Array {
  const bySize = kindsBySize(dim);
  const kinds = new Uint8Array(rows.count);
  for (let e = 0; e < kinds.length; e++) {
    const kind = bySize[rows.size(e)] ?? -1;
    if (kind < 0) {
      const sizes = NODE_COUNTS.filter((_, each) => KIND_DIMS[each] === dim).join(', ');
      const problem = `${path}[${e}] has ${rows.size(e)} indices; an element of dimension ${dim} has one of ${sizes}`;
      throw new InputError('invalid-element', problem);
    }
    kinds[e] = kind;
  }
  return kinds;
}

function decodeKinds(value: unknown, path: string): number | Uint8Array | undefined {
  const decode = (name: unknown): number => {
    if (typeof name === 'string' && Object.hasOwn(KIND, name)) return KIND[name as keyof typeof KIND];
    const near = typeof name === 'string' ? nearestName(name, Object.keys(KIND)) : undefined;
    const advice = near ? `did you mean ${quote(near)}?` : `the kinds are ${Object.keys(KIND).join(', ')}`;
    throw new InputError('invalid-element', `${path} holds ${describe(name)}; ${advice}`);
  };
  if (value === undefined) return undefined;
  return Array.isArray(value) ? Uint8Array.from(value, decode) : decode(value);
}

function decodeNames(value: unknown, path: string): Map<number, string> {
  const entries = entriesOf(value, path).map(([key, name]) => {
    if (String(Number(key) | 0) !== key)
      throw invalid(`${path} maps tag numbers to names, but has the key ${quote(key)}`);
    if (typeof name !== 'string') throw invalid(`${path}[${key}] is ${describe(name)}, not a name`);
    return [Number(key), name] as const;
  });
  return new Map(entries);
}
