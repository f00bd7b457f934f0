import type { ClassifiedMesh } from '../../geometry/classified-mesh.js';
import { Locator } from '../../mesh/locate.js';
import type { MeshArrays } from '../../remesh/mesh-arrays.js';
import type { Samples } from '../../transfer/index.js';
import { insertLayer } from './insert.js';
import type { WholeCells } from './join.js';
import { pointOf } from './place.js';
import type { Room } from './room.js';
import { rowOf } from './wall.js';
import { WorkingMesh } from './working-mesh.js';

export interface Regrown {
  arrays: MeshArrays;
  wholes: WholeCells;
  samples: Samples;
  /** The rows of the column on each vertex of the wall. */
  rows: Map<number, number>;
  /** The tag of a simplex, if it is in a layer that is a region of its own. */
  regionOf: (simplex: number) => number | undefined;
}

/** Fills the room under the top of the adapted mesh with columns. */
export function regrowLayers(
  { design, top: rising, places }: Room,
  outer: MeshArrays,
  classified: ClassifiedMesh,
): Regrown {
  const mesh = new WorkingMesh(outer, classified),
    { dim } = outer,
    { columns, feet } = rising;
  const { top, columnOf } = rising.topIn(mesh);
  const whole = (facet: number): boolean =>
    rowOf(top.nodes, dim, facet).some((v) => design.whole[places[columnOf[v]]?.facet] === 1);
  const { arrays, wholes, stacks, under } = insertLayer(mesh, { columns, top, columnOf, feet, whole });

  // A curved wall bulges past the input's facets by many first rows. So each column reads its values as if it stood on
  // those facets, at its own heights.
  const samples = { points: arrays.points.slice(), given: new Uint8Array(arrays.origin.length) };
  const locator = new Locator(classified.mesh);
  stacks.forEach((stack, k) => {
    if (stack.length === 1) return void (arrays.backgroundCell[stack[0]] = outer.backgroundCell[stack[0]]);
    const place = places[columnOf[k]],
      foot = pointOf(design.wall, place);
    let cell = design.wall.cells[place.facet];
    for (const v of stack) {
      for (let i = 0; i < dim; i++)
        samples.points[dim * v + i] = foot[i] + (arrays.points[dim * v + i] - arrays.points[dim * stack[0] + i]);
      arrays.backgroundCell[v] = cell = locator.near(samples.points, dim * v, cell);
      samples.given[v] = 1;
    }
  });
  const regions = Array.from(top.facets, (_, facet) =>
    Array.from(rowOf(top.nodes, dim, facet), (v) => design.regions[places[columnOf[v]]?.facet]).find(
      (tag) => tag !== undefined,
    ),
  );
  return {
    arrays,
    wholes,
    samples,
    regionOf: (simplex) => regions[under[simplex]],
    rows: new Map(stacks.map((stack) => [stack[0], stack.length - 1])),
  };
}
