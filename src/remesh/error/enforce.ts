import { SIMPLEX_EDGES, squaredDistance } from '../../mesh/simplex.js';
import { ALL_WORK, type Draft, ON_FROZEN } from '../draft.js';
import { createEditor, type Editor } from '../editor.js';
import { splitEdge } from '../operators/split.js';
import { finishPass } from '../finish.js';
import type { Pass } from '../pass.js';
import type { Problem } from '../problem.js';
import { NONE } from '../simplex-table.js';
import { improve } from '../stages/improve.js';
import { WorkMesh } from '../work-mesh.js';
import { ErrorObjective } from './error-objective.js';

const MAX_ROUNDS = 40;
/** A split may pass the floor on shape by this factor; the swaps and moves after it mend that. */
const SPLIT_DISTORTION = 3;
const SWEEPS_PER_ROUND = 2;
/** The metric is already near the tolerance; needing more than this many times the vertices means that it runs away. */
const MAX_GROWTH = 4;

/** Refines where a cell's bound is above its tolerance, after swaps and moves have had their chance. */
export function enforceTolerance(problem: Problem, draft: Draft, { scale, deadline, aim }: Pass): Draft {
  const mesh = new WorkMesh(problem, draft, scale);
  const objective = new ErrorObjective(mesh, problem.error!, aim!);
  const editor = createEditor(mesh, objective);
  const mostVertices = MAX_GROWTH * mesh.vertexCount + 100;
  const exceeds = (cell: number): boolean => {
    const { nodes } = mesh.cells;
    if (nodes[4 * cell] === NONE) return false;
    objective.measure(nodes[4 * cell], nodes[4 * cell + 1], nodes[4 * cell + 2], nodes[4 * cell + 3]);
    return objective.error > 1;
  };
  mesh.clearWork();
  for (let round = 0; round < MAX_ROUNDS && mesh.vertexCount < mostVertices && Date.now() < deadline; round++) {
    // A new vertex is first left to settle: it often mends the neighbours too.
    const busy = new Uint8Array(mesh.vertexEnd + 1);
    let changes = 0;
    for (let cell = 0, end = mesh.cells.end; cell < end; cell++) {
      if (!exceeds(cell)) continue;
      const vertices = mesh.cells.nodes.slice(4 * cell, 4 * cell + mesh.dim + 1);
      // The error along a frozen edge stays, however the cell is cut.
      if (vertices.filter((v) => mesh.flags[v] & ON_FROZEN).length > 1) continue;
      if (round === 0) for (const v of vertices) mesh.flags[v] |= ALL_WORK;
      else if (vertices.some((v) => busy[v] !== 0) || !splitLongestEdge(editor, vertices, aim!.minSize)) continue;
      for (const v of vertices) busy[v] = 1;
      changes++;
    }
    if (changes === 0) break;
    for (let sweep = 0; sweep < SWEEPS_PER_ROUND; sweep++) improve(editor);
  }
  return finishPass(editor);
}

/** Whether an edge can be halved without going well below `minSize`. */
export const isLongEnough = (
  mesh: { dim: 2 | 3; points: Float64Array },
  a: number,
  b: number,
  minSize: number,
): boolean => squaredDistance(mesh, a, b) >= 2 * minSize * minSize;

function splitLongestEdge({ mesh, cavity, objective }: Editor, vertices: Int32Array, minSize: number): boolean {
  const ends = SIMPLEX_EDGES[mesh.dim];
  const edges = Array.from({ length: ends.length / 2 }, (_, k) => [vertices[ends[2 * k]], vertices[ends[2 * k + 1]]]);
  const [a, b] = edges.reduce((longest, edge) =>
    mesh.length4(edge[0], edge[1]) > mesh.length4(longest[0], longest[1]) ? edge : longest,
  );
  return (
    isLongEnough(mesh, a, b, minSize) &&
    splitEdge(cavity, a, b, 0.5, SPLIT_DISTORTION * objective.distortionLimit, 1) !== NONE
  );
}
