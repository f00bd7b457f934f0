import { type CheckedMesh, vertexCount } from '../mesh/mesh.js';
import { jobArray, type Team } from '../runtime/tasks.js';
import type { BoundaryModel } from './boundary-model.js';
import type { Features } from './features.js';
import type { PeriodicPair } from './periodic.js';
import type { Walls } from './pull-back.js';
import type { WallTolerances } from './tolerance/tolerance.js';

/** What must come out untouched: 1 for each such element of the features, or cell. */
export interface Frozen {
  ridges?: Uint8Array;
  facets?: Uint8Array;
  cells?: Uint8Array;
}

/** The rebuilt boundary, and how closely the mesh must follow it. */
export interface SmoothBoundary {
  shape: BoundaryModel;
  /** The mesh's number for each vertex of the model. */
  meshVertices: Int32Array;
  walls: Walls;
  /** How far the mesh may stray from the shape. */
  tolerance: WallTolerances;
  /** In degrees. */
  featureAngle: number;
  /** In radians: the most that an edge of unit length may turn by. */
  unitTurn: number;
  /** In radians: how far a facet may tilt from the shape, so that the next cycle sees no ridge. */
  tilt: number;
}

/** A valid mesh with all that remeshing must keep of it. */
export interface ConstrainedMesh {
  mesh: CheckedMesh;
  /** The model entity of each facet and ridge. */
  features: Features;
  frozen: Frozen;
  curved?: SmoothBoundary;
  periodic?: PeriodicPair[];
  /** Limits on the edges at some vertices. */
  localBounds?: { vertices: Iterable<number>; minSize?: number; maxSize?: number }[];
}

/** A mesh classified against its model, as in Omega_h: a vertex may move only within the entity that it lies on. */
export interface ClassifiedMesh extends ConstrainedMesh {
  /** For each vertex: the dimension of that entity. It is 0 at a corner and on a frozen element. */
  classDim: Uint8Array;
  /** For each vertex: 1 if it belongs to a frozen element. */
  onFrozen: Uint8Array;
  /**
   * For each boundary vertex: where the Projector starts from. It is a facet or a ridge of the model, by `classDim`,
   * or a vertex of the model, or -1 for a corner off the boundary. Empty unless the boundary is curved.
   */
  geometryElement: Int32Array;
}

export function classifyVertices(constrained: ConstrainedMesh, team: Team): ClassifiedMesh {
  const { mesh, features, frozen, curved } = constrained;
  const { dim } = mesh;
  const count = vertexCount(mesh);
  const classDim = jobArray(team, Uint8Array, count).fill(dim);
  const onFrozen = new Uint8Array(count);
  const geometryElement = jobArray(team, Int32Array, curved ? count : 0);
  const classify = (nodes: Int32Array, width: number): void =>
    nodes.forEach((v, at) => {
      classDim[v] = width - 1;
      if (curved) geometryElement[v] = Math.floor(at / width);
    });
  const freeze = (nodes: Int32Array, width: number, marks?: Uint8Array): void =>
    marks?.forEach((mark, element) => {
      for (let at = width * element; mark && at < width * (element + 1); at++) onFrozen[nodes[at]] = 1;
    });
  classify(features.facets.nodes, dim);
  classify(features.ridges.nodes, 2);
  freeze(mesh.cells, dim + 1, frozen.cells);
  freeze(features.facets.nodes, dim, frozen.facets);
  freeze(features.ridges.nodes, 2, frozen.ridges);
  for (let v = 0; v < count; v++) {
    if (!features.corner[v] && !onFrozen[v]) continue;
    classDim[v] = 0;
    if (curved) geometryElement[v] = -1;
  }
  curved?.meshVertices.forEach((v, modelVertex) => {
    if (classDim[v] === 0) geometryElement[v] = modelVertex;
  });
  return { ...constrained, classDim, onFrozen, geometryElement };
}
