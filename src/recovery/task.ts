import type { VertexLists } from '../mesh/adjacency.js';
import type { Field } from '../mesh/mesh.js';

/** One nodal array for each component of the field. Vertices that no cell uses hold zeros. */
export interface Derivatives {
  /** `dim` numbers a vertex. */
  gradients: Float64Array[];
  /** A symmetric tensor a vertex. */
  hessians: Float64Array[];
}

/** What a job of recovery reads, and the derivatives that it fills in. */
export interface RecoveryTask extends Derivatives {
  dim: number;
  points: Float64Array;
  around: VertexLists;
  crackTips: Uint8Array;
  field: Field;
  /** Set to 1 where no stencil fixed a quadratic. */
  underdetermined: Uint8Array;
}
