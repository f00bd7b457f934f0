import { ERROR_MODELS, type ErrorModel } from '../../metric/error-model.js';
import { CELLS_PER_VERTEX } from '../../metric/calibration.js';
import type { Draft } from '../draft.js';
import { createEditor } from '../editor.js';
import { finishPass } from '../finish.js';
import type { Pass } from '../pass.js';
import type { Problem } from '../problem.js';
import { NONE } from '../simplex-table.js';
import { balance, shortfallInMetric } from '../stages/balance.js';
import { improve } from '../stages/improve.js';
import { WorkMesh } from '../work-mesh.js';
import type { ErrorSource } from './cell-error.js';
import { ErrorObjective } from './error-objective.js';
import { FREEDOM_COLUMN } from './source.js';

/** How many sweeps come before and after the trade. More gain about 1%, for twice the time. */
const SWEEPS = { 2: [2, 3], 3: [1, 1] };

/** Swaps, moves and trades vertices to lower the interpolation error. */
export function minimiseError(problem: Problem, draft: Draft, { scale, growth, deadline, aim }: Pass): Draft {
  const source = problem.error!;
  const mesh = new WorkMesh(problem, draft, scale);
  const objective = new ErrorObjective(mesh, source, aim!);
  const editor = createEditor(mesh, objective);
  const target = growth * mesh.vertexCount;
  const model = ERROR_MODELS[aim!.measures[0].kind];
  for (const [round, sweeps] of SWEEPS[mesh.dim].entries()) {
    if (round > 0) balance(editor, shortfallInError(mesh, objective, source, target, model), target);
    for (let sweep = 0; sweep < sweeps && Date.now() < deadline; sweep++) improve(editor);
  }
  return finishPass(editor);
}

/** How many vertices each vertex's share of the mesh lacks, if every cell is to have the same error. */
function shortfallInError(
  mesh: WorkMesh,
  objective: ErrorObjective,
  source: ErrorSource,
  target: number,
  { rate, pointwise, ofGradient }: ErrorModel,
): Float64Array {
  const {
    dim,
    curvature,
    cells: { nodes, end },
  } = mesh;
  // This power of a cell's error grows as its volume does.
  const exponent = pointwise ? dim / (ofGradient ? 1 : 2) : 1 / (1 + (2 * rate) / dim);
  const demand = new Float64Array(mesh.vertexEnd),
    supply = new Float64Array(mesh.vertexEnd);
  const share = 1 / ((dim + 1) * CELLS_PER_VERTEX[dim]);
  for (let at = 0; at < 4 * end; at += 4) {
    if (nodes[at] === NONE) continue;
    objective.measure(nodes[at], nodes[at + 1], nodes[at + 2], nodes[at + 3]);
    const size = share * objective.error ** exponent;
    for (let i = 0; i <= dim; i++) {
      demand[nodes[at + i]] += size;
      supply[nodes[at + i]] += share;
    }
  }
  const shortfall = shortfallInMetric(mesh);
  const freedom = (v: number): number => curvature[source.width * (v + 1) + FREEDOM_COLUMN];
  let available = target - mesh.vertexCount,
    demanded = 0;
  for (let v = 0; v < mesh.vertexEnd; v++) {
    available += freedom(v) * supply[v] - (1 - freedom(v)) * shortfall[v];
    demanded += freedom(v) * demand[v];
  }
  if (demanded === 0) return shortfall;
  for (let v = 0; v < mesh.vertexEnd; v++)
    shortfall[v] += freedom(v) * ((demand[v] * available) / demanded - supply[v] - shortfall[v]);
  return shortfall;
}
