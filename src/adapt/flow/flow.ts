// Reads a flow, and says how to adapt to it so that a finite volume solver gets the forces right.
import { InputError } from '../../errors.js';
import type { Role } from '../../flow/roles.js';
import { type FlowState, readFlowState } from '../../flow/state.js';
import { FLOW_TUNING } from '../../flow/tuning.js';
import { vertexCount } from '../../mesh/mesh.js';
import type { Prepared } from '../../mesh/prepare.js';
import type { Context } from '../../runtime/context.js';
import type { GoalPlan } from '../goals.js';
import type { LayerRules, Steering } from '../layers/layers.js';
import type { Peeled } from '../layers/peel.js';
import { wallHessians } from '../layers/wall-hessian.js';
import { vertexAreas, type Wall, wallOf } from '../layers/wall.js';
import { type BoundaryReport, classifyBoundaries, type StatedRole } from './boundaries.js';
import { flowGoals } from './goals.js';
import { addSharpEdges } from './sharp-edges.js';
import { flowLayers, wallResolution } from './wall-rules.js';

export interface FlowPlan {
  roles: StatedRole[];
  yPlus?: number;
  heatRatio: number;
}

const isWall = (role: Role): boolean => role === 'viscous-wall' || role === 'slip-wall';

export function steerByFlow(
  peeled: Peeled,
  plan: FlowPlan | undefined,
  goal: GoalPlan,
  context: Context,
): Steering & { boundaries?: BoundaryReport[] } {
  const { prepared } = peeled,
    { mesh } = prepared,
    { dim } = mesh;
  if (!plan) return { prepared, goal };
  const state = checkedState(prepared, plan),
    { boundaries, speed } = classifyBoundaries(peeled, state, plan.roles);
  const roles = new Map(boundaries.map(({ tag, role }) => [tag, role])),
    tags = [...roles.keys()].filter((tag) => isWall(roles.get(tag)!));
  if (tags.length === 0)
    context.warn(
      'no-walls',
      'No boundary was taken for a solid wall, so none gets a layer. Name the walls in option `boundaryRoles`.',
    );
  const walls = wallOf(
    mesh,
    peeled.found!.boundary.facets.filter((facet) => tags.includes(mesh.facetTags[facet])),
  );
  // Half the wall is one face of a wing, or of any body.
  const length = (vertexAreas(walls).reduce((sum, area) => sum + area, 0) / 2) ** (1 / (dim - 1));
  const vertices = goal.vertices ?? vertexCount(mesh),
    flow = { mesh, state, roles, speed, vertices, yPlus: plan.yPlus };
  const { width } = wallResolution(flow, 2 * length ** (dim - 1));
  const { fields, inVolume, onWalls } = flowGoals(prepared, state, { walls, length, width }, goal, context);

  const viscous = [...roles.values()].includes('viscous-wall');
  const layers: LayerRules['layers'] = (design) => ({
    shapeHessians: shapeHessians(design.wall, length, vertices),
    // A boundary layer needs its thickness under a shock too. A slip wall needs square cells there, or it gets the
    // entropy wrong, which cost 0.004 in lift.
    evenTop: viscous,
    heightsMatter: viscous,
    mostStretch: FLOW_TUNING.wall.mostStretch,
    leastSpacing: FLOW_TUNING.wall.leastSpacing,
    ...flowLayers(design, flow),
  });
  return { prepared: { ...prepared, fields }, goal: inVolume, rules: { tags, goal: onWalls, layers }, boundaries };
}

function checkedState({ mesh, fields }: Prepared, { heatRatio }: FlowPlan): FlowState | undefined {
  const state = readFlowState(fields, mesh.dim, heatRatio);
  for (const [name, values] of [
    ['speed', state?.speed],
    ['pressure', state?.pressure],
  ] as const) {
    const v = values?.findIndex((value) => !Number.isFinite(value)) ?? -1;
    if (v >= 0)
      throw new InputError(
        'not-finite',
        `The flow's ${name} is ${values![v]} at vertex ${v} (counting from 0). The solver may have diverged.`,
      );
  }
  return state;
}

/** Gathers vertices where the wall bends, as at a leading edge, and at its sharp edges. */
function shapeHessians(wall: Wall, length: number, vertices: number): Float64Array {
  const coordinates = Array.from({ length: wall.dim }, (_, axis) =>
    Float64Array.from(wall.vertices, (__, v) => wall.points[3 * v + axis] / length),
  );
  const hessians = wallHessians(wall, coordinates);
  addSharpEdges(wall, hessians, length, (FLOW_TUNING.wall.sharpEdgeSpacing * length) / vertices ** (2 / wall.dim));
  return hessians;
}
