// The last step under `outputOrder: 2`: quadratic cells, curved on smooth walls, with the fields at their new nodes.
import type { ClassifiedMesh } from '../../geometry/classified-mesh.js';
import { mapFields } from '../../mesh/fields.js';
import { type Dataset, type Fields, vertexCount } from '../../mesh/mesh.js';
import { isMissing } from '../../mesh/missing-values.js';
import type { Prepared } from '../../mesh/prepare.js';
import { splitIntoSimplices } from '../../mesh/split.js';
import type { MeshArrays } from '../../remesh/mesh-arrays.js';
import { type Context, createContext } from '../../runtime/context.js';
import { type Samples, transferFields } from '../../transfer/index.js';
import { periodicSides } from '../../transfer/periodic-values.js';
import { forNodesAmid, meanOf } from '../../transfer/quadratic-nodes.js';
import { type CarryPlan, needsPullBack, pullBackSamples, withoutOmitted } from '../carry.js';
import { type BoundaryEdge, findBoundaryEdges } from './boundary-edges.js';
import { Curver } from './curve.js';
import { EdgeNodes, partnerEdges } from './edge-nodes.js';
import { withNodeMarks } from './node-marks.js';

/** What the earlier steps hand on. */
interface Provenance {
  prepared: Prepared;
  classified: ClassifiedMesh;
  arrays: MeshArrays;
  samples?: Samples;
}

/** Vertices keep their numbers, and the new nodes come after them. */
export function raiseOrder(adapted: Dataset, from: Provenance, plan: CarryPlan, context: Context): Dataset {
  if (plan.order !== 2) return adapted;
  const { classified, arrays } = from;
  const nodes = new EdgeNodes(adapted.mesh),
    boundary = findBoundaryEdges(nodes, arrays, classified);
  if (classified.curved) {
    const { onWalls, straightened } = new Curver(adapted.mesh, nodes, boundary, arrays, classified).curve();
    if (straightened.length > 0) {
      const ends = nodes.ends.subarray(2 * straightened[0], 2 * straightened[0] + 2).join(' and ');
      context.warn(
        'edges-straightened',
        `${straightened.length} of ${onWalls.length} edges on curved walls follow the wall only in part, as their cells ` +
          `would fold. The first joins vertices ${ends} (counting from 0). A smaller \`hausdorff\` helps.`,
      );
    }
  }
  adapted.mesh.cells.kinds.forEach((_, cell) => nodes.placeCentre(cell));
  return {
    ...adapted,
    mesh: withNodeMarks(nodes, boundary, arrays.classDim),
    fields: fieldsAtNodes(adapted.fields, nodes, boundary, from, plan, context),
  };
}

/**
 * A new node reads the input as a vertex would. It takes the mean of its corners instead where that keeps more: the
 * integral of a linear field under `conservative`, and the profile in a rebuilt wall layer.
 */
function fieldsAtNodes(
  atVertices: Fields,
  nodes: EdgeNodes,
  boundary: Map<number, BoundaryEdge>,
  from: Provenance,
  plan: CarryPlan,
  context: Context,
): Fields {
  const { mesh } = nodes,
    conservative = plan.method === 'conservative';
  // A quadratic field keeps its integral and its order only if the vertices are carried together with the new nodes.
  const anew = conservative && from.prepared.quadraticCells !== undefined;
  const method = conservative && !anew ? 'linear' : plan.method;
  const read = readInput(nodes, boundary, from, { ...plan, method }, context);
  return mapFields(atVertices, ({ width, values: known, integer, fillValue }, name) => {
    const values = read.get(name)!.values.slice(0, width * vertexCount(mesh));
    if (anew) return values;
    values.set(known);
    forNodesAmid(mesh.cells, (node, corners) => {
      if (integer || !(conservative || corners.every((v) => from.samples?.given[v]))) return;
      for (let k = 0; k < width; k++) {
        if (corners.some((v) => isMissing(known[width * v + k], fillValue))) continue;
        values[width * node + k] = meanOf(known, width, corners, k);
      }
    });
    return values;
  });
}

function readInput(
  nodes: EdgeNodes,
  boundary: Map<number, BoundaryEdge>,
  { prepared, classified, arrays }: Provenance,
  plan: CarryPlan,
  context: Context,
): Fields {
  const source = { ...withoutOmitted(prepared, plan), cellFields: new Map() },
    target = { ...splitIntoSimplices(nodes.mesh), quadraticCells: nodes.mesh.cells };
  const backgroundCell = new Int32Array(vertexCount(target));
  backgroundCell.set(arrays.backgroundCell);
  forNodesAmid(nodes.mesh.cells, (node, corners) => {
    // A corner or a ridge may have the cell of another wall, so the vertex that is freest to move speaks for the edge.
    const v = corners.reduce((best, w) => (arrays.classDim[w] > arrays.classDim[best] ? w : best));
    backgroundCell[node] = backgroundCell[v];
  });
  const periodic = (arrays.matches ?? []).map((pairs, k) => {
    const edges = partnerEdges(nodes, pairs, (edge) => boundary.has(edge)).flat();
    return periodicSides(
      classified.periodic![k],
      Int32Array.from([...pairs, ...edges.map((edge) => nodes.first + edge)]),
    );
  });
  const samples = needsPullBack(source, plan) ? pullBackSamples(classified, target, backgroundCell) : undefined;
  // Carrying the fields to the vertices has given the warnings already.
  const quiet = createContext({ limits: context.limits, team: context });
  return transferFields(source, target, { ...plan, backgroundCell, periodic, samples }, quiet).fields;
}
