import type { CheckedMesh } from '../mesh/mesh.js';
import type { CurvedSource } from '../geometry/classified-mesh.js';

/** Entity e of the features becomes 2e in a mesh, and 2e + 1 where it is frozen. */
export const featureEntity = (meshEntity: number): number => meshEntity >> 1;

/** What stays the same while a mesh is remeshed, as plain data. */
export interface RemeshProblem {
  /** The input mesh. Tensors are always looked up here, so they do not diffuse as vertices move. */
  background: Pick<CheckedMesh, 'dim' | 'points' | 'cells' | 'neighbours'>;
  metric: Float64Array;
  /** Present while the error itself is worked on. */
  error?: ErrorSource;
  curved?: CurvedSource;
  periodic?: PeriodicSource[];
  /** For each entity, by dimension from 1: FROZEN and CURVED. */
  traits: Uint8Array[];
}

/** What the error of a cell is computed from. */
export interface ErrorSource {
  components: number;
  hasGradients: boolean;
  /** Numbers in a row. */
  width: number;
  /** A row for each input vertex; see WEIGHT_COLUMN. */
  derivatives: Float64Array;
}

/** Side B is side A moved by `x -> rotation x + shift`. */
export interface PeriodicSource {
  rotation: Float64Array;
  shift: Float64Array;
  /** For each facet entity of a mesh: 0 on side A, 1 on side B, else -1. */
  side: Int8Array;
}
