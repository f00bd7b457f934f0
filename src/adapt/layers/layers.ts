// The layers' part in the pipeline: before the volume is remeshed, and after.
import type { ClassifiedMesh } from '../../geometry/classified-mesh.js';
import { type SimplexMesh, vertexCount } from '../../mesh/mesh.js';
import type { Prepared } from '../../mesh/prepare.js';
import type { MeshArrays } from '../../remesh/mesh-arrays.js';
import { toSimplexMesh } from '../../remesh/start.js';
import type { Context } from '../../runtime/context.js';
import type { Samples } from '../../transfer/index.js';
import type { GoalPlan } from '../goals.js';
import { describeWalls, type LayerDesign, spacedTags, withSpacings } from './design.js';
import type { WholeCells } from './join.js';
import { keptLayers } from './keep.js';
import type { LayerPlan, Peeled } from './peel.js';
import { regrowLayers } from './regrow.js';
import { makeRoom, type Room } from './room.js';
import { countGoal, wallGoal } from './wall-goal.js';

/** Layers that a solver needs, beyond those that the caller states. */
export interface LayerRules {
  tags: number[];
  /** What the walls are adapted to. */
  goal: GoalPlan;
  layers: (design: LayerDesign) => Partial<LayerDesign>;
}

/** What to adapt to: the fields, the goal in the volume, and any rules for layers. */
export interface Steering {
  prepared: Prepared;
  goal: GoalPlan;
  rules?: LayerRules;
}

/** The rows that a new layer is taken to have before it is designed. */
const USUAL_ROWS = 12;

/** The count to fit the walls' default tolerance to. A vertex under a layer costs a whole column. */
export function countForWalls(
  { found }: Peeled,
  { mode, spacings, ruled }: LayerPlan,
  vertices: number | undefined,
): number | undefined {
  if (vertices === undefined || !found || mode === 'keep') return vertices;
  const given = mode === 'adapt' ? found.rows.reduce((most, rows) => Math.max(most, rows), 0) : 0;
  const rows = Math.max(given, ruled ? USUAL_ROWS : 0, ...spacings.map(({ count = USUAL_ROWS }) => count));
  return rows > 0 ? Math.ceil(vertices / (rows + 1)) : vertices;
}

/** Remeshes the walls that are to have a layer, and leaves room on them. Undefined if there is none. */
export function prepareWalls(
  peeled: Peeled,
  classified: ClassifiedMesh,
  plan: LayerPlan,
  { prepared, goal, rules }: Steering,
  context: Context,
): Room | undefined {
  const design = plan.mode === 'keep' ? undefined : designLayers(peeled, classified, plan, goal, rules);
  return (
    design &&
    makeRoom(design, wallGoal(design, prepared, classified, rules?.goal ?? goal, context), classified, context)
  );
}

function designLayers(
  peeled: Peeled,
  classified: ClassifiedMesh,
  { mode, spacings }: LayerPlan,
  goal: GoalPlan,
  rules?: LayerRules,
): LayerDesign | undefined {
  if (!peeled.found || (mode !== 'adapt' && spacings.length === 0 && !rules)) return undefined;
  const tags = spacedTags(peeled.given, classified, peeled.found, spacings);
  let design = describeWalls(classified, peeled.found, [...tags, ...(rules?.tags ?? [])], mode === 'adapt' && !rules);
  if (design && rules) design = { ...design, ...rules.layers(design) };
  if (mode === 'split' || rules) design?.whole.fill(+(mode !== 'split'));
  return design && withSpacings(design, tags, spacings, countGoal(goal, vertexCount(classified.mesh)) ?? Infinity);
}

/** The adapted mesh with its layers, which are still simplices. */
export interface Layered {
  arrays: MeshArrays;
  simplices: SimplexMesh;
  /** The cells that some of the simplices are to be joined into. */
  wholes: WholeCells[];
  samples?: Samples;
  /** The rows of the column on each vertex of a wall that got a new layer. */
  rows?: Map<number, number>;
}

export function restoreLayers(
  peeled: Peeled,
  room: Room | undefined,
  outer: MeshArrays,
  classified: ClassifiedMesh,
): Layered {
  const regrown = room && regrowLayers(room, outer, classified),
    arrays = regrown?.arrays ?? outer;
  const wholes = [keptLayers(peeled, arrays), regrown?.wholes].filter((cells) => cells !== undefined);
  const simplices = toSimplexMesh(arrays, classified);
  if (regrown) simplices.cellTags = simplices.cellTags.map((tag, simplex) => regrown.regionOf(simplex) ?? tag);
  return { arrays, simplices, wholes, samples: regrown?.samples, rows: regrown?.rows };
}
