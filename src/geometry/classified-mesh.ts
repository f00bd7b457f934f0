import type { CheckedMesh } from '../mesh/mesh.js';
import type { BoundaryModel } from './boundary-model.js';
import type { Features } from './features.js';
import type { HausdorffDistances } from './hausdorff.js';
import type { PeriodicPair } from './periodic.js';
import type { Walls } from './pull-back.js';

/** What must come out untouched: 1 for each such element of the features, or cell. */
export interface Frozen {
  ridges?: Uint8Array;
  facets?: Uint8Array;
  cells?: Uint8Array;
}

/** A valid mesh with all that remeshing must keep of it. */
export interface ClassifiedMesh {
  mesh: CheckedMesh;
  features: Features;
  frozen: Frozen;
  curved?: CurvedSource;
  periodic?: PeriodicPair[];
}

/** The rebuilt boundary, and how closely the mesh must follow it. */
export interface CurvedSource {
  shape: BoundaryModel;
  walls: Walls;
  hausdorff: HausdorffDistances;
  /** In radians: how far a facet may tilt from the shape, so that the next cycle sees no ridge. */
  tilt: number;
}
