// The steps that change a mesh before and after it is adapted, and what became of its vertices and cells.
import { cellFinder } from '../mesh/edit.js';
import { addInnerVertices } from '../mesh/inner-vertices.js';
import { type Dataset, type Field, type Mesh, vertexCount } from '../mesh/mesh.js';
import { cornerNodes } from '../mesh/sides.js';
import { untangle } from '../mesh/untangle.js';
import type { Context } from '../runtime/context.js';
import { adapt, type AdaptPlan, type AdaptResult } from './adapt.js';
import { frozenCellsOf } from './classify.js';
import type { CutPlan } from './cut/cut.js';
import { cutInput } from './cut/level-set.js';

export interface ReshapePlan extends AdaptPlan {
  untangle: boolean;
  cut?: CutPlan;
  innerVertices: boolean;
  /** Whether to add the fields `oldVertex` and `oldCell`. */
  oldNumbers: boolean;
  /** The caller's number of each input vertex, where points were merged. */
  givenNumbers?: Int32Array;
}

export function reshapeAndAdapt(given: Dataset, plan: ReshapePlan, context: Context): Omit<AdaptResult, 'origin'> {
  const frozenCells = ({ mesh }: Dataset): Uint8Array | undefined => frozenCellsOf(mesh, plan.boundary.frozenRegions);
  const input = plan.untangle ? untangle(given, frozenCells(given), context) : given;
  const cut = plan.cut && cutInput(input, plan, plan.cut, context);
  const { origin, report, ...adapted } = adapt(cut?.input ?? input, cut?.plan ?? plan, context);
  let result: Dataset = cut ? { ...adapted, fields: cut.finish(adapted) } : adapted;
  if (plan.innerVertices) result = addInnerVertices(result, frozenCells(result), context);
  if (plan.oldNumbers) {
    const oldVertex = survivingVertices(
      given.mesh,
      result.mesh,
      cut ? origin.map((v) => cut.input.origin[v] ?? -1) : origin,
    );
    result = withOldNumbers(result, given.mesh, oldVertex, plan.givenNumbers);
  }
  return { ...result, report: () => ({ ...report(), input: countsOf(given.mesh), output: countsOf(result.mesh) }) };
}

const countsOf = (mesh: Mesh): { vertices: number; cells: number; facets: number } => ({
  vertices: vertexCount(mesh),
  cells: mesh.cells.tags.length,
  facets: mesh.facets.tags.length,
});

/** The given number of each vertex that is still exactly in its place, else -1. */
function survivingVertices(given: Mesh, { dim, points }: Mesh, origin: Int32Array): Int32Array {
  return new Int32Array(points.length / dim).map((_, v) => {
    const old = origin[v] ?? -1;
    for (let axis = 0; axis < dim; axis++) if (given.points[dim * old + axis] !== points[dim * v + axis]) return -1;
    return old;
  });
}

function withOldNumbers(
  { mesh, fields, cellFields }: Dataset,
  given: Mesh,
  oldVertex: Int32Array,
  givenNumbers?: Int32Array,
): Dataset {
  const cellsWith = cellFinder(given);
  const oldCell = mesh.cells.tags.map((_, cell) => {
    const corners = cornerNodes(mesh.cells, cell).map((v) => oldVertex[v]);
    if (corners.includes(-1)) return -1;
    return cellsWith(corners).find((old) => cornerNodes(given.cells, old).every((v) => corners.includes(v))) ?? -1;
  });
  const labels = (numbers: Int32Array): Field => ({
    width: 1,
    tensor: false,
    integer: true,
    values: Float64Array.from(numbers),
  });
  return {
    mesh,
    fields: new Map([...fields, ['oldVertex', labels(oldVertex.map((v) => givenNumbers?.[v] ?? v))]]),
    cellFields: new Map([...cellFields, ['oldCell', labels(oldCell)]]),
  };
}
