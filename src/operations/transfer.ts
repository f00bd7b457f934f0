import { Type } from '@sinclair/typebox';
import type { Context } from '../runtime/context.js';
import { InputError } from '../errors.js';
import { within } from '../formats/check.js';
import { matchPeriodic, type PeriodicPair } from '../geometry/periodic.js';
import { type Axis, radiiAbout } from '../mesh/axisymmetric.js';
import { ELEMENT_KINDS, type Elements } from '../mesh/elements.js';
import { mapFields } from '../mesh/fields.js';
import { type CheckedMesh, type Dataset, type Fields, type Mesh, vertexCount } from '../mesh/mesh.js';
import { checkCellLimit, prepare } from '../mesh/prepare.js';
import { cellVolume } from '../mesh/simplex.js';
import { cellDimension, type Split, splitIntoSimplices } from '../mesh/split.js';
import { type TagName, tagsNamed } from '../mesh/tags.js';
import { validate } from '../mesh/validate.js';
import { CellAverages } from '../transfer/cell-averages.js';
import { transferFields } from '../transfer/index.js';
import { type PeriodicSides, periodicSides, vertexPairs } from '../transfer/periodic-values.js';
import { meanOf } from '../transfer/quadratic-nodes.js';
import { defineOperation } from './operation.js';
import { carryOptionProperties, planCarry } from './transfer-options.js';

const periodicOption = Type.Array(
  Type.Array(Type.Union([Type.Integer(), Type.String()]), { minItems: 2, maxItems: 2 }),
  {
    description: 'Pairs of facet tags, by number or name, whose sides match in both meshes. Periodic fields stay so.',
  },
);

export const transferOperation = defineOperation({
  name: 'transfer',
  summary: 'Carry the fields of a mesh to another mesh',
  options: Type.Partial(
    Type.Object({ ...carryOptionProperties, periodic: periodicOption }, { additionalProperties: false }),
  ),
  extraMeshes: { target: { description: 'The mesh, or the bare points, to carry the fields to.', required: true } },
  details: Type.Object({
    projected: Type.Integer({
      description: 'Target vertices outside the mesh. They take the values at its nearest point.',
    }),
    projectedDistance: Type.Number({ description: 'The greatest distance of such a vertex from the mesh.' }),
  }),
  run(input, options, context) {
    const target = checkedTarget(input, input.target, context);
    const { method, coupled, axis } = planCarry(input, options);
    const source = prepare(input, context, { keepsOrder: true });
    const split = splitTarget(target);
    if (split.cells.length === 0 && (method === 'conservative' || source.fields.size === 0)) {
      throw new InputError(
        'no-cells',
        'Conservative transfer needs a target with cells that fill an area or a volume.',
      );
    }
    if (split.cells.length === 0 && source.cellFields.size > 0) {
      context.warn(
        'cell-fields-dropped',
        'Cell fields are left out, as the target has no cells that fill an area or a volume.',
      );
      source.cellFields = new Map();
    }
    if (method === 'conservative' || source.cellFields.size > 0) validated(withoutFacets(split));
    const periodic = matchSides(options.periodic ?? [], input.mesh, source.mesh, target, split);
    const quadraticCells = split.cells.length > 0 && isQuadratic(target.cells) ? target.cells : undefined;
    const { fields, cellFields, projected, projectedDistance } = transferFields(
      source,
      { ...split, quadraticCells },
      { method, coupled, axis, periodic },
      context,
    );
    if (projected > 0) {
      context.warn(
        'points-projected',
        `Target vertices outside the mesh (${projected}, by up to ${projectedDistance.toPrecision(3)}) take the values at its nearest point.`,
      );
    }
    return {
      mesh: target,
      fields: mapFields(fields, ({ width, values }) => values.subarray(0, width * vertexCount(target))),
      cellFields: onParentCells(cellFields, split, target.cells.kinds.length, axis),
      details: { projected, projectedDistance },
    };
  },
});

function checkedTarget({ mesh, fields, cellFields }: Dataset, target: Mesh | undefined, context: Context): Mesh {
  if (!target) throw new InputError('missing-target', 'Supply `target`, the mesh to carry the fields to.');
  if (fields.size + cellFields.size === 0)
    throw new InputError('missing-field', 'The input has no field to carry. Supply a solution.');
  checkCellLimit(target.cells.kinds.length, 'The target has', context);
  if (target.dim !== mesh.dim) {
    throw new InputError(
      'dimension-mismatch',
      `The mesh has ${mesh.dim} coordinates a point, but the target has ${target.dim}.`,
    );
  }
  return target;
}

/** A surface is only a set of points to sample at. */
function splitTarget(target: Mesh): Split {
  const split = splitIntoSimplices(target),
    none = new Int32Array();
  return cellDimension(target) === target.dim
    ? split
    : { ...withoutFacets(split), cells: none, cellTags: none, parentCell: undefined };
}

const withoutFacets = (split: Split): Split => ({ ...split, facets: new Int32Array(), facetTags: new Int32Array() });

const isQuadratic = ({ kinds }: Elements): boolean =>
  kinds.some((kind) => ELEMENT_KINDS[kind].name !== ELEMENT_KINDS[kind].linear);

/** Integrals mean nothing on cells that overlap. Interpolation needs only the points, and takes any target. */
function validated(split: Split): CheckedMesh {
  return validate(split, [], {
    fault(code, message) {
      throw new InputError(code, `In the target: ${message()}`);
    },
    mended() {},
  }).mesh;
}

/** Each mesh must match itself across the sides that the pairs of tags name. */
function matchSides(pairs: TagName[][], given: Mesh, source: CheckedMesh, target: Mesh, split: Split): PeriodicSides[] {
  if (pairs.length === 0) return [];
  const match = (mesh: CheckedMesh, names?: Map<number, string>): PeriodicPair[] =>
    matchPeriodic(
      mesh,
      pairs.map((pair) => tagsNamed('periodic', pair, mesh.facetTags, names) as [number, number]),
    );
  const ofSource = match(source, given.facetTagNames),
    checked = validated(split);
  const ofTarget = within('In the target', () => match(checked, target.facetTagNames));
  return ofSource.map((pair, k) => periodicSides(pair, vertexPairs(ofTarget[k])));
}

function onParentCells(cellFields: Fields, split: Split, count: number, axis?: Axis): Fields {
  const { dim, points, cells, parentCell } = split;
  if (!parentCell || cellFields.size === 0) return cellFields;
  const result = mapFields(cellFields, ({ width }) => new Float64Array(width * count));
  const averages = new CellAverages(cellFields, result);
  const radii = axis && radiiAbout(axis, split);
  parentCell.forEach((cell, simplex) => {
    const radius = radii ? meanOf(radii, 1, [...cells.subarray(3 * simplex, 3 * simplex + 3)], 0) : 1;
    averages.add(simplex, radius * Math.abs(cellVolume(dim, points, cells, simplex)));
    if (parentCell[simplex + 1] !== cell) averages.finish(cell);
  });
  return result;
}
