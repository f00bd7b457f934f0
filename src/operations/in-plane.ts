// Runs an operation on a flat surface as on a 2D mesh, and puts its results back in space.
import { firstInSamePlace } from '../mesh/coincident.js';
import { type Field, type Fields, type Mesh, vertexCount } from '../mesh/mesh.js';
import { mirrorCells, orientationOf } from '../mesh/orient.js';
import {
  fieldInPlane,
  fieldInSpace,
  holds,
  type Plane,
  planeOf,
  vectorsInPlane,
  vectorsInSpace,
} from '../mesh/plane.js';
import { cellDimension } from '../mesh/split.js';
import type { Input, Outcome } from './operation.js';

type Options = Record<string, unknown>;

/** The options that name a field of vectors or tensors to compute with. Other fields are only carried. */
const DIRECTED_OPTIONS = ['metric', 'hessian', 'diffusion', 'velocity'];

/** The plane that all the meshes of an input lie in, if its own has three coordinates but no volume. */
export function commonPlane({ mesh, target, reference }: Input): Plane | undefined {
  if (mesh.dim === 2 || (mesh.cells.kinds.length > 0 && cellDimension(mesh) === 3)) return undefined;
  const plane = planeOf(mesh.points);
  return plane && [target, reference].every((other) => !other || (other.dim === 3 && holds(plane, other.points)))
    ? plane
    : undefined;
}

export function runInPlane(
  run: (input: Input, options: Options) => Outcome,
  input: Input,
  options: Options,
  plane: Plane,
): Outcome {
  const inSpace = new Map<Mesh, Mesh>();
  const flatten = (mesh: Mesh): Mesh => {
    const flat: Mesh = { ...mesh, dim: 2, points: vectorsInPlane(plane, mesh.points) };
    inSpace.set(flat, mesh);
    return flat;
  };
  const { mesh, target, reference } = input;
  const flat = {
    ...input,
    mesh: flatten(mesh),
    ...(target && { target: flatten(target) }),
    ...(reference && { reference: flatten(reference) }),
    fields: asPlainColumns(input.fields),
    cellFields: asPlainColumns(input.cellFields),
    optionFields: [...(input.optionFields ?? [])],
  };
  const { asDataset, ...outcome } = run(flat, withProjectedFields(options, input, flat, plane));
  const lift = (result: Mesh): Mesh => inSpace.get(result) ?? liftMesh(result, flat.mesh, mesh, plane);
  const isCarried = outcome.mesh !== undefined;
  const liftFields = (fields: Fields, given: Fields): Fields =>
    new Map(
      [...fields].map(([name, field]) => [
        name,
        isCarried ? asGiven(field, given.get(name)) : liftResult(field, name, plane),
      ]),
    );
  return {
    ...outcome,
    ...(outcome.mesh && { mesh: lift(outcome.mesh) }),
    ...(outcome.fields && { fields: liftFields(outcome.fields, input.fields) }),
    ...(outcome.cellFields && { cellFields: liftFields(outcome.cellFields, input.cellFields) }),
    ...(asDataset && {
      asDataset: () => {
        const dataset = asDataset();
        return { ...dataset, mesh: lift(dataset.mesh) };
      },
    }),
  };
}

/** Six components are no tensor of a 2D mesh, but can be carried on one. */
const asPlainColumns = (fields: Fields): Fields =>
  new Map([...fields].map(([name, field]) => [name, { ...field, tensor: false }]));

const asGiven = (field: Field, given: Field | undefined): Field => (given?.tensor ? { ...field, tensor: true } : field);

/** Results with other widths, and principal curvatures, are no vectors of the plane. */
function liftResult(field: Field, name: string, plane: Plane): Field {
  const isVector = field.width === 2 && !name.startsWith('principalCurvatures');
  return field.tensor || isVector ? fieldInSpace(plane, field, !name.startsWith('hessian')) : field;
}

/** Adds to `flat` the projection of each field that an option computes with. Returns options that name those. */
function withProjectedFields(
  options: Options,
  input: Input,
  flat: Input & { optionFields: string[] },
  plane: Plane,
): Options {
  const project = (name: unknown): unknown => {
    if (typeof name !== 'string') return name;
    const list = input.fields.has(name) ? 'fields' : 'cellFields',
      field = input[list].get(name);
    if (!field || (!field.tensor && field.width !== 3)) return name;
    const projected = `${name}, in the plane`;
    flat[list].set(projected, fieldInPlane(plane, field));
    flat.optionFields.push(projected);
    return projected;
  };
  const named = DIRECTED_OPTIONS.filter((option) => option in options).map((option) => {
    const value = options[option];
    if (!Array.isArray(value)) return [option, project(value)];
    const isTensor = value.length === 6 && value.every((entry) => typeof entry === 'number');
    const tensor = { width: 6, tensor: true, values: Float64Array.from(isTensor ? value : []) };
    return [option, isTensor ? [...fieldInPlane(plane, tensor).values] : value.map(project)];
  });
  return { ...options, ...(Object.fromEntries(named) as Options) };
}

/** Vertices that have not moved get their coordinates back to the last digit, and cells face the way that they did. */
function liftMesh(result: Mesh, flat: Mesh, given: Mesh, plane: Plane): Mesh {
  const points = vectorsInSpace(plane, result.points, plane.origin),
    count = vertexCount(flat);
  const both = new Float64Array(flat.points.length + result.points.length);
  both.set(flat.points);
  both.set(result.points, flat.points.length);
  firstInSamePlace({ dim: 2, points: both })
    .subarray(count)
    .forEach((old, v) => old < count && points.set(given.points.subarray(3 * old, 3 * old + 3), 3 * v));
  const isClockwise =
    cellDimension(flat) === 2 && flat.cells.kinds.reduce((sum, _, cell) => sum + orientationOf(flat, cell), 0) < 0;
  return { ...mirrorCells(result, () => isClockwise), dim: 3, points };
}
