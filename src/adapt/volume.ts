import type { ClassifiedMesh } from '../geometry/classified-mesh.js';
import { vertexCount } from '../mesh/mesh.js';
import { remesh } from '../remesh/remesh.js';
import type { Remesher } from '../remesh/remesher.js';
import { startRemeshing } from '../remesh/start.js';
import type { Context } from '../runtime/context.js';
import type { ErrorPlan } from './error.js';
import { type AdaptGoals, setGoals } from './goals.js';
import type { Steering } from './layers/layers.js';
import type { Room } from './layers/room.js';
import { countGoal } from './layers/wall-goal.js';

/** However much the layers take, the rest of the mesh is given this share of the vertices. */
const LEAST_OUTER_SHARE = 0.1;

/** Builds the metric and remeshes to it: the whole domain, or what lies above the room for new layers. */
export function remeshVolume(
  classified: ClassifiedMesh,
  steering: Steering,
  room: Room | undefined,
  context: Context,
): { remesher: Remesher; error?: ErrorPlan } {
  const { metric, goals, error } = room
    ? goalsAbove(room, classified, steering, context)
    : setGoals(steering.prepared, classified, steering.goal, context);
  const remesher = startRemeshing(classified, metric, context);
  if (room) remesher.arrays = room.arrays;
  remesh(remesher, goals);
  return { remesher, error };
}

/** The metric's count leaves out the columns, but takes in what it seems to ask for under their tops. */
function goalsAbove(
  room: Room,
  classified: ClassifiedMesh,
  { prepared, goal }: Steering,
  context: Context,
): AdaptGoals {
  const all = countGoal(goal, vertexCount(prepared.mesh)),
    under = Math.round(room.phantomVertices);
  const outer = all && Math.round(Math.max(all - room.vertices, LEAST_OUTER_SHARE * all));
  // That count is not the caller's, so a miss is reported later, for the whole mesh.
  const warn: Context['warn'] = (code, message) => code !== 'vertex-target-unreachable' && context.warn(code, message);
  const set = setGoals(
    prepared,
    classified,
    { ...goal, vertices: outer && outer + under },
    { ...context, warn },
    room.constraint,
  );
  const { predictedVertices } = set.goals;
  return {
    ...set,
    goals: {
      ...set.goals,
      predictedVertices: Math.max(predictedVertices / 2, predictedVertices - under),
      targetVertices: outer,
    },
  };
}
