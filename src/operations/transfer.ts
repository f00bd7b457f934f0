import { Type } from '@sinclair/typebox';
import type { Context } from '../runtime/context.js';
import { InputError } from '../errors.js';
import { mapFields } from '../mesh/fields.js';
import { type Dataset, type Fields, type Mesh, vertexCount } from '../mesh/mesh.js';
import { checkCellLimit, prepare } from '../mesh/prepare.js';
import { cellVolume } from '../mesh/simplex.js';
import { cellDimension, type Split, splitIntoSimplices } from '../mesh/split.js';
import { validate } from '../mesh/validate.js';
import { CellAverages } from '../transfer/cell-averages.js';
import { transferFields } from '../transfer/index.js';
import { defineOperation } from './operation.js';
import { TransferOptions } from './transfer-options.js';

export const transferOperation = defineOperation({
  name: 'transfer',
  summary: 'Carry the fields of a mesh to another mesh',
  options: TransferOptions,
  extraMeshes: { target: { description: 'The mesh, or the bare points, to carry the fields to.', required: true } },
  details: Type.Object({
    projected: Type.Integer({
      description: 'Target vertices outside the mesh. They take the values at its nearest point.',
    }),
    projectedDistance: Type.Number({ description: 'The greatest distance of such a vertex from the mesh.' }),
  }),
  run(input, { transfer: method }, context) {
    const target = checkedTarget(input, input.target, context);
    const source = prepare(input, context);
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
    if (method === 'conservative' || source.cellFields.size > 0) refuseBrokenCells(split);
    const owners = ownersOfNodes(target, split);
    const { fields, cellFields, projected, projectedDistance } = transferFields(
      source,
      split,
      { method, owners },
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
      cellFields: onParentCells(cellFields, split, target.cells.kinds.length),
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
    : { ...split, cells: none, cellTags: none, parentCell: undefined };
}

/** Integrals mean nothing on cells that overlap. Interpolation needs only the points, and takes any target. */
function refuseBrokenCells(split: Split): void {
  const none = new Int32Array();
  validate({ ...split, facets: none, facetTags: none }, [], {
    fault(code, message) {
      throw new InputError(code, `In the target: ${message()}`);
    },
    mended() {},
  });
}

/** A simplex of the cell that each node belongs to, which keeps mid-edge nodes on their side of a slit. */
function ownersOfNodes(target: Mesh, split: Split): Int32Array | undefined {
  const { nodes, offsets } = target.cells;
  if (split.cells === nodes) return undefined;
  const owners = new Int32Array(vertexCount(split)).fill(-1);
  for (let simplex = 0; simplex < split.cellTags.length; simplex++) {
    const cell = split.parentCell?.[simplex] ?? simplex;
    for (let at = offsets[cell]; at < offsets[cell + 1]; at++) owners[nodes[at]] = simplex;
  }
  return owners;
}

function onParentCells(cellFields: Fields, { dim, points, cells, parentCell }: Split, count: number): Fields {
  if (!parentCell || cellFields.size === 0) return cellFields;
  const result = mapFields(cellFields, ({ width }) => new Float64Array(width * count));
  const averages = new CellAverages(cellFields, result);
  parentCell.forEach((cell, simplex) => {
    averages.add(simplex, Math.abs(cellVolume(dim, points, cells, simplex)));
    if (parentCell[simplex + 1] !== cell) averages.finish(cell);
  });
  return result;
}
