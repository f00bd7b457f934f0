import type { ClassifiedMesh } from '../../geometry/classified-mesh.js';
import type { MeshArrays } from '../../remesh/mesh-arrays.js';
import type { EdgeNodes } from './edge-nodes.js';

/** An edge on a facet, on a border between regions, or on a ridge. */
export interface BoundaryEdge {
  onRidge: boolean;
  /** Its patch or model edge. */
  entity: number;
  frozen: boolean;
  /** The vertices of a facet or ridge that holds it. */
  vertices: Int32Array;
}

export function findBoundaryEdges(
  nodes: EdgeNodes,
  { dim, simplices }: MeshArrays,
  classified: ClassifiedMesh,
): Map<number, BoundaryEdge> {
  const found = new Map<number, BoundaryEdge>();
  // Ridges come last, and so take their edges from the facets.
  for (let width = dim; width >= 2; width--) {
    const level = simplices[width - 2],
      kind = width < dim ? 'ridges' : 'facets';
    // A wall under a layer is frozen too while the rest is remeshed, but not at the caller's wish.
    const held = new Set(classified.features[kind].entity.filter((_, element) => classified.frozen[kind]?.[element]));
    level.entity.forEach((entity, element) => {
      const vertices = level.nodes.subarray(width * element, width * (element + 1));
      for (let i = 0; i < (width === 2 ? 1 : 3); i++) {
        // The diagonal of a quadrilateral facet is no edge.
        const edge = nodes.find(vertices[i], vertices[(i + 1) % width]);
        const frozen = (level.frozen[element] === 1 && held.has(entity)) || found.get(edge)?.frozen === true;
        if (edge >= 0) found.set(edge, { onRidge: width < dim, entity, frozen, vertices });
      }
    });
  }
  return found;
}
