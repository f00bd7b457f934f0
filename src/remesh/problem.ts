import type { CheckedMesh } from '../mesh/mesh.js';
import type { SmoothBoundary } from '../geometry/classified-mesh.js';
import type { MeshArrays } from './mesh-arrays.js';

/** What stays the same while a mesh is remeshed, as plain data. */
export interface RemeshProblem {
  /** The input mesh. Tensors are always looked up here, so they do not diffuse as vertices move. */
  background: Pick<CheckedMesh, 'dim' | 'points' | 'cells' | 'neighbours'>;
  metric: Float64Array;
  /** Present while the error itself is worked on. */
  error?: ErrorSource;
  curved?: SmoothBoundary;
  periodic?: PeriodicSource[];
}

/** A mesh, and the metric that it is held against: the problem's, times `scale`. */
export interface Scaled {
  problem: RemeshProblem;
  arrays: MeshArrays;
  scale: number;
}

/** What the error of a cell is computed from. */
export interface ErrorSource {
  components: number;
  hasGradients: boolean;
  /** Whether the second half of the components are those across a border between regions. */
  twoSided: boolean;
  /** Numbers in a row. */
  width: number;
  /** A row for each input vertex; see WEIGHT_COLUMN. */
  derivatives: Float64Array;
}

/** Side B is side A moved by `x -> rotation x + shift`. */
export interface PeriodicSource {
  rotation: Float64Array;
  shift: Float64Array;
  /** For each facet entity: 0 on side A, 1 on side B, else -1. */
  side: Int8Array;
}
