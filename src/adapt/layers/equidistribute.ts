// A remesher leaves edges within some tenths of their length, and a solver feels each jump on a wall. In 2D the
// vertices can be spaced exactly: each edge between two corners gets the same metric length (de Boor, 1973).
import { Projector } from '../../geometry/boundary-model.js';
import { addScaled, distance, setScaled } from '../../math/vectors.js';
import { valueAt, type WallSearch } from './place.js';
import { facetNormals, listAt, type Wall } from './wall.js';
import type { WorkingMesh } from './working-mesh.js';

const STEPS_PER_EDGE = 4;

/** Even places for the vertices of a curve. `spacings` are the sizes asked for at the vertices of the input's wall. */
export function equidistributed(
  mesh: WorkingMesh,
  wall: Wall,
  input: WallSearch,
  spacings: Float64Array,
): Float64Array {
  const { classDim } = mesh.arrays,
    { curved } = mesh.classified,
    { normals } = facetNormals(wall);
  const projector = curved && new Projector(curved.shape),
    points = wall.points.slice(),
    point = new Float64Array(3);
  const setPoint = (facet: number, share: number): void => {
    setScaled(point, 0, 1 - share, wall.points, 3 * wall.nodes[2 * facet]);
    addScaled(point, 0, share, wall.points, 3 * wall.nodes[2 * facet + 1]);
  };
  const placeOn = (facet: number): ReturnType<WallSearch['find']> =>
    input.find(point, normals.subarray(3 * facet, 3 * facet + 3));
  for (const chain of chainsOf(wall, (v) => classDim[wall.vertices[v]] === 0)) {
    const lengths = chain.flatMap((facet) =>
      Array.from({ length: STEPS_PER_EDGE }, (_, step) => {
        setPoint(facet, (step + 0.5) / STEPS_PER_EDGE);
        const spacing = valueAt(placeOn(facet), (v) => spacings[v]);
        return distance(wall.points, wall.nodes[2 * facet], wall.nodes[2 * facet + 1]) / (STEPS_PER_EDGE * spacing);
      }),
    );
    const unit = lengths.reduce((sum, length) => sum + length) / chain.length;
    for (let k = 1, step = 0, passed = 0; k < chain.length; k++) {
      while (passed + lengths[step] < k * unit) passed += lengths[step++];
      const facet = chain[Math.floor(step / STEPS_PER_EDGE)];
      setPoint(facet, ((step % STEPS_PER_EDGE) + (k * unit - passed) / lengths[step]) / STEPS_PER_EDGE);
      if (mesh.isCurved(1, wall.facets[facet]))
        projector!.project(false, input.wall.facets[placeOn(facet).facet], point, 0);
      points.set(point, 3 * wall.nodes[2 * chain[k]]);
    }
  }
  return points;
}

/** The facets from each fixed vertex to the next. A loop with none starts anywhere. */
function chainsOf({ nodes, facets, facetsAround }: Wall, isFixed: (v: number) => boolean): number[][] {
  const done = new Uint8Array(facets.length),
    chains: number[][] = [];
  for (const loops of [false, true]) {
    for (let first = 0; first < facets.length; first++) {
      if (done[first] || !(loops || isFixed(nodes[2 * first]))) continue;
      const chain: number[] = [];
      for (let facet: number | undefined = first; facet !== undefined && !done[facet];) {
        const end: number = nodes[2 * facet + 1];
        done[facet] = 1;
        chain.push(facet);
        facet = isFixed(end) ? undefined : listAt(facetsAround, end).find((next) => nodes[2 * next] === end);
      }
      chains.push(chain);
    }
  }
  return chains;
}
