import { expect } from 'vitest';
import { createContext } from '../../src/runtime/context.js';
import { InputError } from '../../src/errors.js';
import { encodeDataset, readFieldFile, readMeshFile, writeDataset } from '../../src/formats/index.js';
import { groupsOf, partsOf } from '../../src/formats/parts.js';
import { membersOfGroup } from '../../src/mesh/groups.js';
import { convertOperation } from '../../src/operations/convert.js';
import { readParts } from '../../src/operations/parts.js';
import { centreOf, dataset, grid } from '../support/grids.js';

export const file = (name, content) => ({ name, bytes: Buffer.from(content) });
export const plain = (data) => encodeDataset(data, data.mesh, 'nested');
export const codes = (context) => context.warnings.map(({ code }) => code);

export const written = (format, data, context = createContext()) =>
  writeDataset(format, data, 'out', context).map(({ name, chunks }) => file(name, Buffer.concat(chunks)));

/** Reads what `written` gives: a mesh with its companions, or with its solution. */
export function readBack(files, context = createContext()) {
  const data = readMeshFile(files, context);
  const solution = files.slice(1).find(({ name }) => /\.(solb?|dat)$/.test(name));
  return solution ? { ...data, ...readFieldFile(solution, data.mesh, context) } : data;
}

export const read = (name, content, context) => plain(readBack([file(name, content)], context));

/** "code: message" of the InputError that `work` must throw. */
export function refusal(work) {
  try {
    work();
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
    return `${error.code}: ${error.message}`;
  }
  throw new Error('It was not refused.');
}

/** A mesh with awkward coordinates, tags out of order, names, and fields of every kind. */
export function sampleDataset(dim, n = 2) {
  const simplices = grid(dim, n, {
    region: ([x]) => (x < 0.5 ? 7 : 3),
    warp: (p) => p.map((x, axis) => (x + 0.1 * Math.sin(p[0] + axis)) / 3),
  });
  const data = dataset(simplices, {
    u: (x, y) => Math.exp(40 * x) * 1e-7 - y,
    velocity: (...p) => p.map((x) => x + 1),
    stress: (x) => [1, 2, 3, 4, 5, 6].slice(0, 3 * dim - 3).map((k) => k + x),
  });
  data.cellFields.set('density', {
    width: 1,
    values: Float64Array.from(simplices.cellTags, (_, c) => 1 + c / 3),
    tensor: false,
  });
  data.mesh.cellTagNames = new Map([
    [3, 'fluid'],
    [7, 'solid'],
  ]);
  data.mesh.facetTagNames = new Map([
    [1, 'inlet'],
    [2, 'outlet'],
  ]);
  return data;
}

export const meshOnly = ({ mesh }) => ({ mesh, fields: new Map(), cellFields: new Map() });

/** The places of the elements and points of each named group or tag, whatever their numbers and order. */
export function groupExtents({ mesh }) {
  const place = (vertices) =>
    centreOf(mesh, [...vertices])
      .map((x) => (x + 2).toFixed(9))
      .join();
  const ofElements = partsOf(mesh).flatMap((part) => {
    const { tags, offsets, nodes } = part.elements;
    return groupsOf(part).map((group) => [
      group.name,
      [...membersOfGroup(tags, group)].map((e) => place(nodes.subarray(offsets[e], offsets[e + 1]))).sort(),
    ]);
  });
  const ofPoints = [...(mesh.pointGroups ?? []), ...(mesh.nodeSets ?? [])].map(({ name, vertices }) => [
    name,
    [...vertices].map((v) => place([v])).sort(),
  ]);
  return Object.fromEntries([...ofElements, ...ofPoints].filter(([name]) => name));
}

/** A request as the CLI and the service read it: a mesh's files, then solutions. */
export function readRequest(meshFiles, solutions = [], context = createContext()) {
  const part =
    (role) =>
    ({ name, bytes }) => ({ role, name, read: () => bytes });
  const files = [...meshFiles.map(part('mesh')), ...solutions.map(part('solution'))];
  return readParts(convertOperation, { files, texts: [] }, context).input;
}

/** Elements by their tags and nodes, in any order. Facets may turn either way. */
export function shapes(data, role) {
  const { mesh } = plain(data);
  const place = (v) => mesh.points[v].map((x) => (x + 2).toFixed(9)).join();
  const inOrder = (places) => (role === 'cell' ? places : places.sort());
  return mesh[`${role}s`].map((nodes, e) => `${mesh[`${role}Tags`][e]}: ${inOrder(nodes.map(place)).join(' ')}`).sort();
}
