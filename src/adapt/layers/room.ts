// Makes room for wall layers: remeshes their walls, aims a column from each new vertex, and pushes the simplices back
// to the columns' tops. The rest of the mesh is then adapted with that top frozen.
import type { ClassifiedMesh } from '../../geometry/classified-mesh.js';
import { LimitError } from '../../errors.js';
import { makeMetricPeriodic } from '../../metric/periodic.js';
import type { Constraint } from '../../metric/scaling.js';
import { startRemeshing } from '../../remesh/start.js';
import { withoutCrossings } from '../../remesh/crossings.js';
import { fitByHalving } from '../../remesh/halving.js';
import type { MeshArrays } from '../../remesh/mesh-arrays.js';
import type { Remesher } from '../../remesh/remesher.js';
import type { Context } from '../../runtime/context.js';
import { Columns } from './columns.js';
import type { LayerDesign } from './design.js';
import { equidistributed } from './equidistribute.js';
import { withoutRows } from './flatten.js';
import { shortenInGaps } from './gaps.js';
import { lastRowOf, thicknessOf } from './heights.js';
import { meetingTop, metricFromWall, nearestWall } from './near-wall.js';
import { type Place, placeOfVertex, valueAt, WallSearch } from './place.js';
import { RisingTop } from './raise.js';
import { findSides, FIXED } from './sides.js';
import type { WallGoal } from './wall-goal.js';
import { rowOf, vertexNormals } from './wall.js';
import { WorkingMesh } from './working-mesh.js';

/** The remesher tends to overshoot on a wall, and that would add up over cycles. So less excess is borne than lack. */
const RECOUNT = { rounds: 2, excess: 0.01, lack: 0.04, mostFactor: 1.5 };

export interface Room {
  design: LayerDesign;
  top: RisingTop;
  /** The simplices above the top. */
  arrays: MeshArrays;
  /** For each column: where it stands on the input's wall, and how many rows it was to have. */
  places: Place[];
  wantedFirst: Float64Array;
  /** Makes the metric agree with the top. */
  constraint: Constraint;
  /** The vertices under the top: those that the columns will have, and those that the metric there seems to ask for. */
  vertices: number;
  phantomVertices: number;
}

export function makeRoom(design: LayerDesign, goal: WallGoal, classified: ClassifiedMesh, context: Context): Room {
  const { mesh } = classified;
  const input = new WallSearch(design.wall),
    nearest = nearestWall(mesh, design.wall);
  const reach = goal.heightSpacings.map((spacing, v) =>
    thicknessOf(design.heightsAt(placeOfVertex(design.wall, v), spacing)),
  );
  const metric = metricFromWall(mesh.dim, nearest, goal.metric, reach, goal.maxSize);
  if (classified.periodic) makeMetricPeriodic(mesh.dim, metric, classified.periodic);
  // Unused vertices are reported when the volume's turn comes.
  const onInput = startRemeshing(classified, metric, { ...context, warn: () => undefined });
  const remesher = withoutRows(onInput, new WorkingMesh(onInput.arrays, classified), design.columns);
  const entities = new Set(design.wall.facets.map((facet) => classified.features.facets.entity[facet]));
  withoutCrossings(remesher, () => remeshWalls(remesher, entities, goal.vertices));

  const { columns, places, wantedFirst } = aimColumns(remesher, entities, classified, design, input, goal, context);
  const top = new RisingTop(remesher, classified, columns);
  top.pushTo(columns.wall.points);
  top.rise();

  const { top: surface, columnOf } = top.topIn(new WorkingMesh(top.remesher.arrays, classified));
  const heights = Array.from(columnOf, (v) => columns.heightsAt(v));
  const near = nearest.sources
    .map((_, v) => v)
    .filter((v) => nearest.distances[v] < 2 * reach[nearest.sources[v]] + 3 * goal.spacings[nearest.sources[v]]);
  const lastRows = Float64Array.from(heights, lastRowOf);
  return {
    design,
    top,
    arrays: top.arraysOnInput(),
    places,
    wantedFirst,
    constraint: heights.length > 0 ? meetingTop(mesh, near, new WallSearch(surface), lastRows) : () => undefined,
    vertices: heights.reduce((sum, { length }) => sum + length, 0),
    phantomVertices: heights.reduce((sum, own) => sum + (thicknessOf(own) / lastRowOf(own) || 0), 0),
  };
}

/** Fits the metric, and again with it scaled if the walls miss their count: each vertex there costs a column. */
function remeshWalls(remesher: Remesher, entities: Set<number>, wanted: number | undefined): void {
  const { dim } = remesher.arrays;
  fitByHalving(remesher, 1, 0);
  for (let round = 0; wanted !== undefined && round < RECOUNT.rounds; round++) {
    const { nodes, entity } = remesher.arrays.simplices[dim - 2];
    const ratio = wanted / new Set(nodes.filter((_, at) => entities.has(entity[Math.floor(at / dim)]))).size;
    if (ratio > 1 - RECOUNT.excess && ratio < 1 + RECOUNT.lack) return;
    remesher.fitMetric(
      remesher.scale * Math.min(RECOUNT.mostFactor, Math.max(1 / RECOUNT.mostFactor, ratio ** (2 / (dim - 1)))),
    );
  }
}

function aimColumns(
  { arrays }: Remesher,
  entities: Set<number>,
  classified: ClassifiedMesh,
  design: LayerDesign,
  input: WallSearch,
  goal: WallGoal,
  { limits }: Context,
): Pick<Room, 'places' | 'wantedFirst'> & { columns: Columns } {
  const mesh = new WorkingMesh(arrays, classified),
    { dim } = arrays;
  const own = mesh.wall(mesh.where(dim - 1, (facet) => entities.has(mesh.entity(dim - 1, facet))));
  if (dim === 2) own.points = equidistributed(mesh, own, input, goal.spacings);
  const normals = vertexNormals(own);
  const places = Array.from(own.vertices, (_, v) => input.find(rowOf(own.points, 3, v), rowOf(normals, 3, v)));
  const wanted = places.map((place) =>
    design.heightsAt(
      place,
      valueAt(place, (v) => goal.heightSpacings[v]),
    ),
  );
  const cells = wanted.reduce((sum, { length }) => sum + length, 0) * (dim - 1) * dim;
  if (cells > limits.maxOutputCells) {
    throw new LimitError(
      'output-too-large',
      `The wall layers would have about ${cells} cells as simplices, and the limit is ${limits.maxOutputCells}. Ask for fewer rows or vertices, or raise the limit.`,
    );
  }

  // The wall's own vertices come first, and keep their numbers.
  const { tapered, freedom } = findSides(
    mesh,
    own,
    Uint8Array.from(wanted, ({ length }) => +(length > 0)),
  );
  const wall = mesh.wall(Int32Array.from([...own.facets, ...tapered]));
  wall.points.set(own.points);
  const heights = Array.from(wall.vertices, (vertex, v) => (freedom.kinds[vertex] === FIXED ? [] : (wanted[v] ?? [])));
  const columns = new Columns(wall, heights, freedom, mesh.pairing(wall), design.mostStretch);
  shortenInGaps(columns, classified.mesh, design.wall, places);
  columns.untangle(true);
  return { columns, places, wantedFirst: Float64Array.from(wanted, (heights) => heights[0] ?? 0) };
}
