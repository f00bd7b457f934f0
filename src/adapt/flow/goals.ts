// What the volume and the walls of a flow are adapted to, unless the caller has said.
import { featureHessian, goalHessian } from '../../flow/hessians.js';
import { type FlowState, readAdjoint, scalarField } from '../../flow/state.js';
import { FLOW_TUNING } from '../../flow/tuning.js';
import { tensorWidth } from '../../math/symmetric.js';
import { type Fields, vertexCount } from '../../mesh/mesh.js';
import type { Prepared } from '../../mesh/prepare.js';
import { followsSolution } from '../../metric/settings.js';
import type { Context } from '../../runtime/context.js';
import type { GoalPlan } from '../goals.js';
import { nearestWall } from '../layers/near-wall.js';
import type { Wall } from '../layers/wall.js';

/** They are added to the fields that steer, and not to those that are carried. */
const [HESSIAN, PRESSURE, SPEED] = ["the flow's Hessian", "the flow's pressure", "the flow's speed"];

/** The solid walls, the length of the body that they make, and the mean length that their edges will have. */
interface Body {
  walls: Wall;
  length: number;
  width: number;
}

export function flowGoals(
  prepared: Prepared,
  state: FlowState | undefined,
  body: Body,
  stated: GoalPlan,
  context: Context,
): { fields: Fields; inVolume: GoalPlan; onWalls: GoalPlan } {
  const { mesh } = prepared,
    { dim } = mesh,
    { volume, wall } = FLOW_TUNING,
    maxAspect = volume.maxAspect[dim];
  const inVolume: GoalPlan = { gradation: volume.gradation[dim], maxAspect, minimiseError: false, ...stated };
  const onWalls: GoalPlan = { gradation: wall.gradation[dim], maxAspect, ...stated };
  const adjoint = stated.adjoint === undefined ? undefined : readAdjoint(prepared.fields, dim);
  const isOpen = (stated.field ?? stated.hessian ?? stated.adjoint) === undefined && followsSolution(stated);
  if (!state || !(adjoint || isOpen)) return { fields: prepared.fields, inVolume, onWalls };

  const values = adjoint
    ? goalHessian(mesh, state, adjoint, body.width, context)
    : featureHessian(mesh, state, distancesFrom(body, prepared), body.width, context);
  const sensors: Fields = new Map([[SPEED, scalarField(state.speed)]]);
  if (state.pressure) sensors.set(PRESSURE, scalarField(state.pressure));
  const byHessian: GoalPlan = {
    norm: adjoint ? 'L1' : 'L2',
    ...inVolume,
    hessian: HESSIAN,
    field: undefined,
    adjoint: undefined,
  };
  const field = [...sensors.keys()].map((name) => ({ name, weight: wall.solutionWeight }));
  return {
    fields: new Map([...prepared.fields, ...sensors, [HESSIAN, { width: tensorWidth(dim), values, tensor: true }]]),
    inVolume: byHessian,
    onWalls: stated.tolerance === undefined ? { ...onWalls, norm: 'L2', adjoint: undefined, field } : byHessian,
  };
}

/** In lengths of the body. With no body, every vertex counts as near. */
const distancesFrom = ({ walls, length }: Body, { mesh }: Prepared): Float64Array =>
  length > 0
    ? nearestWall(mesh, walls).distances.map((distance) => distance / length)
    : new Float64Array(vertexCount(mesh));
