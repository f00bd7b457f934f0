// Cuts a mesh along a level of a field, so that the level is made of facets (as in Dapogny, Dobrzynski and Frey, 2014).
import { InputError } from '../../errors.js';
import { grown } from '../../math/arrays.js';
import { placeOf } from '../../mesh/defects.js';
import { cellFinder, indicesWhere, keepCells } from '../../mesh/edit.js';
import { KIND, uniformElements } from '../../mesh/elements.js';
import { mapFields } from '../../mesh/fields.js';
import { blendInto, Insertion } from '../../mesh/insert.js';
import { type Dataset, vertexCount } from '../../mesh/mesh.js';
import { firstPartner } from '../../mesh/partners.js';
import type { Prepared } from '../../mesh/prepare.js';
import { squaredDistance } from '../../mesh/simplex.js';
import { recoverDerivatives } from '../../recovery/derivatives.js';
import type { Context } from '../../runtime/context.js';
import type { BoundaryPlan } from '../classify.js';
import { moveOntoWalls } from './curved-walls.js';
import { type CutTags, sidesByRegion, tagSides } from './regions.js';
import { restraintsOf } from './restraints.js';
import { findRoots, type Root } from './roots.js';
import { cellsBelow, dropSmallPieces } from './sides.js';
import { blendOf, type Restraints, warpOntoLevel } from './warp.js';

export interface CutPlan {
  /** A scalar vertex field. */
  field: string;
  value: number;
  tags: CutTags;
  keep?: 'below' | 'above';
  /** As a share of the mesh's volume. */
  minPiece?: number;
}

export interface Cut extends Dataset {
  /** The input's number of each vertex, or -1 if it is new or has moved. */
  origin: Int32Array;
  /** For each vertex: an input vertex that it lies at or beside. */
  beside: Int32Array;
  /** The corners and ridges of the input's own facets. Holding them keeps those facets' shape exactly. */
  corners: Int32Array;
  seams: Int32Array;
}

/** For work whose warnings the remeshing that follows gives again, or that are not about the caller's own request. */
export const silent = (context: Context): Context => ({ ...context, warn: () => undefined, progress: () => undefined });

/** `prepared` has the simplices of `whole`. Fields are interpolated linearly, and each part of a cell keeps its values. */
export function cutAlongLevel(
  whole: Dataset,
  prepared: Prepared,
  plan: CutPlan,
  boundary: BoundaryPlan,
  context: Context,
): Cut {
  const { mesh } = prepared,
    count = vertexCount(mesh);
  const restraints = restraintsOf(whole.mesh, mesh, boundary),
    { partners, strata } = restraints;
  const field = whole.fields.get(plan.field)!;
  const before = periodicValues(
      field.values.map((value) => value - plan.value),
      prepared,
      restraints,
    ),
    values = before.slice();
  const [gradients] = recoverDerivatives(mesh, field, silent(context), { noise: 0 }).gradients;
  const found = findRoots(mesh, values, gradients, (a, b) => partners.has(a) && partners.has(b));
  const { points, moves, roots, displaced } = warpOntoLevel(mesh, values, found, restraints);
  if (displaced.length > 0) {
    context.warn(
      'cut-displaced',
      `The level crosses frozen edges (${displaced.length}, as near ${placeOf(mesh, [displaced[0].a, displaced[0].b])}). The cut passes through their nearer ends.`,
    );
  }
  const fields = mapFields(whole.fields, (each) => {
    const moved = each.values.slice();
    moves.forEach((blend, v) => blendInto(moved, v, each, blend));
    return moved;
  });
  const blends = inCuttingOrder(roots, prepared, restraints).map(blendOf),
    insertion = new Insertion(count, blends);
  const cut = insertion.into({ mesh: { ...whole.mesh, points }, fields, cellFields: whole.cellFields });
  if (boundary.mode === 'smooth') moveOntoWalls(cut.mesh, blends, whole.mesh, mesh, boundary);

  const total = count + blends.length,
    level = grown(values, total);
  const isBelow = cellsBelow(cut.mesh, level, grown(before, total));
  if (plan.minPiece) dropSmallPieces(cut.mesh, isBelow, level, plan.minPiece, context);
  const sidesOf = sidesByRegion(whole.mesh, plan.tags, boundary.frozenRegions);
  const tagging = { cut: plan.tags.cut, sidesOf, facesAbove: plan.keep !== 'above' };
  const vertices = indicesWhere(total, () => true);
  const result = {
    ...tagSides(cut, isBelow, (v) => level[v] === 0, tagging, context),
    origin: vertices.map((v) => (v < count - prepared.addedVertices.length && !moves.has(v) ? v : -1)),
    beside: vertices.map((v) => (v < count ? v : blends[v - count].vertices[0])),
    corners: vertices.filter((v) => strata.dimOf[v] === 0),
    seams: insertion.subdivide(uniformElements(KIND.line, mesh.dim === 3 ? strata.levels[0].nodes : new Int32Array(0)))
      .nodes,
  };
  if (!plan.keep) return result;
  const isUncut = (cell: number): boolean => {
    const { below, above } = sidesOf(cut.mesh.cells.tags[cell]);
    return below === above;
  };
  return oneSide(
    result,
    indicesWhere(isBelow.length, (cell) => (isBelow[cell] === 1) === (plan.keep === 'below') || isUncut(cell)),
    plan,
    context,
  );
}

/** Solvers make periodic values equal to within this share of the field's range. */
const PERIODIC_MISMATCH = 1e-6;

/** Makes the values at periodic partners equal, so that both sides are cut alike. */
function periodicValues(values: Float64Array, { mesh }: Prepared, { partners }: Restraints): Float64Array {
  const allowed = PERIODIC_MISMATCH * values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  for (const [v, all] of partners) {
    const first = values[Math.min(...all)];
    if (Math.abs(values[v] - first) <= allowed) values[v] = first;
    else if (Math.sign(values[v]) !== Math.sign(first)) {
      throw new InputError(
        'level-set-not-periodic',
        `The vertex at ${placeOf(mesh, [v])} and its periodic partner lie on different sides of the level, so the two periodic sides cannot be cut alike.`,
      );
    }
  }
  return values;
}

/** Longest first, which gives the best pieces. An edge and its periodic copy must take the same place in the order. */
function inCuttingOrder(roots: Root[], { mesh }: Prepared, { partners }: Restraints): Root[] {
  const first = (v: number): number => firstPartner(partners, v);
  return roots
    .map((root) => ({
      root,
      length: Math.fround(squaredDistance(mesh, root.a, root.b)),
      a: first(root.a),
      b: first(root.b),
    }))
    .sort((p, q) => q.length - p.length || p.a - q.a || p.b - q.b)
    .map(({ root }) => root);
}

function oneSide(cut: Cut, cells: Int32Array, { keep, field, value }: CutPlan, context: Context): Cut {
  if (cells.length === 0) {
    throw new InputError(
      'empty-domain',
      `Option \`levelSetKeep\` leaves no cell: nowhere is "${field}" ${keep} ${value}.`,
    );
  }
  const { vertices, numbers, ...part } = keepCells(cut, cells, context);
  const cellsWith = cellFinder(part.mesh),
    seams = cut.seams.map((v) => numbers[v]);
  const isEdge = (k: number): boolean => seams[k] >= 0 && cellsWith([seams[k], seams[k + 1]]).length > 0;
  return {
    ...part,
    origin: vertices.map((v) => cut.origin[v]),
    beside: vertices.map((v) => cut.beside[v]),
    corners: cut.corners.map((v) => numbers[v]).filter((v) => v >= 0),
    seams: seams.filter((_, at) => isEdge(at - (at % 2))),
  };
}
