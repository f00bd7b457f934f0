// Lifts a wall's facets to where the top of its layer will be, pushing the simplices back before them.
import { pickRows } from '../../math/arrays.js';
import { addScaled, dot, setScaled } from '../../math/vectors.js';
import { elementHolding } from '../../mesh/adjacency.js';
import { Locator } from '../../mesh/locate.js';
import type { ClassifiedMesh } from '../../geometry/classified-mesh.js';
import { freezeFacets } from '../../remesh/freeze.js';
import { vertexCount } from '../../mesh/mesh.js';
import { mapVertexArrays, type MeshArrays, type VertexArrays } from '../../remesh/mesh-arrays.js';
import type { Remesher } from '../../remesh/remesher.js';
import type { Columns } from './columns.js';
import { deform } from './deform.js';
import { inSpace, rowOf, type Wall } from './wall.js';
import { WorkingMesh } from './working-mesh.js';

/** Each round moves the mesh as far as its cells allow, and remeshes. It ends when a round gains less than this share. */
const PUSHING = { rounds: 25, leastGain: 0.02 };
/** Columns that stop short are checked again, and may have to come down a little. */
const MOST_RETREATS = 4;

/** The remesher renumbers vertices, so the top of column k goes by this `origin`. */
const labelOf = (column: number): number => -2 - column;

/** The top of a layer, while the simplices above it change. */
export class RisingTop {
  readonly remesher: Remesher;
  readonly columns: Columns;
  /** What the vertices were on the wall. */
  readonly feet: VertexArrays;
  private readonly classified: ClassifiedMesh;
  private readonly locator: Locator;

  constructor(onWall: Remesher, classified: ClassifiedMesh, columns: Columns) {
    const { wall, thickness } = columns,
      { dim } = wall;
    this.classified = classified;
    this.columns = columns;
    this.locator = new Locator({ ...classified.mesh, ...onWall.problem.background });
    this.feet = mapVertexArrays(onWall.arrays, (array, width) => pickRows(array, width, wall.vertices));
    wall.vertices.forEach((v, k) => {
      const foot = wall.points.subarray(3 * k, 3 * k + dim);
      if (foot.some((x, i) => x !== this.feet.points[dim * k + i])) this.feet.origin[k] = -1;
      this.feet.points.set(foot, dim * k);
    });
    const carried = new Uint8Array(onWall.arrays.simplices[dim - 2].entity.length);
    wall.facets.forEach((facet, k) => (carried[facet] = +rowOf(wall.nodes, dim, k).some((v) => thickness[v] > 0)));
    this.remesher = freezeFacets(onWall, carried);
    const origin = this.remesher.arrays.origin.slice();
    wall.nodes.forEach(
      (v, at) => carried[wall.facets[Math.floor(at / dim)]] && (origin[wall.vertices[v]] = labelOf(v)),
    );
    this.remesher.arrays = { ...this.remesher.arrays, origin };
  }

  /** The facets that the columns carry in a mesh that came from this one, and the column under each of their vertices. */
  topIn(mesh: WorkingMesh): { top: Wall; columnOf: Int32Array } {
    const { origin, dim } = mesh.arrays,
      { wall } = this.columns;
    const isCarried = (facet: number): boolean => {
      const corners = mesh.corners(dim - 1, facet).map((v) => labelOf(origin[v]));
      return corners.every((v) => v >= 0) && elementHolding(wall.facetsAround, wall.nodes, dim, corners) >= 0;
    };
    const top = mesh.wall(mesh.where(dim - 1, isCarried));
    return { top, columnOf: top.vertices.map((v) => labelOf(origin[v])) };
  }

  /** The mesh as it stands, with each vertex placed in the input mesh and no longer in the remesher's background. */
  arraysOnInput(): MeshArrays {
    const { arrays, problem } = this.remesher,
      { mesh } = this.classified,
      { dim } = mesh;
    const cellAt = new Int32Array(vertexCount(mesh)),
      locator = new Locator(mesh);
    mesh.cells.forEach((v, at) => (cellAt[v] = Math.floor(at / (dim + 1))));
    const backgroundCell = arrays.backgroundCell.map((cell, v) => {
      // A corner on a sharp edge has cells on both faces, so the walk starts from one that is off the wall.
      const corners = rowOf(problem.background.cells, dim + 1, cell),
        { classDim } = this.classified;
      const start = corners.reduce((best, corner) => (classDim[corner] > classDim[best] ? corner : best));
      return arrays.origin[v] >= 0 ? cellAt[arrays.origin[v]] : locator.near(arrays.points, dim * v, cellAt[start]);
    });
    return { ...arrays, backgroundCell };
  }

  /** Raises the top as far as it will go, and shortens the columns to that. */
  rise(): void {
    const { columns } = this,
      tops = new Float64Array(columns.wall.points.length);
    for (let retreats = 0; retreats <= MOST_RETREATS; retreats++) {
      columns.thickness.forEach((thickness, v) => columns.pointAt(v, thickness, tops, 3 * v));
      const reached = this.pushTo(tops);
      if (reached.every((x, k) => x === tops[k])) return;
      addScaledAll(reached, -1, columns.wall.points);
      const heights = columns.thickness.map((thickness, v) =>
        thickness > 0 ? dot(reached, 3 * v, columns.directions, 3 * v) / columns.stretchAt(v) : 0,
      );
      if (heights.every((height, v) => Math.abs(height - columns.thickness[v]) <= 1e-9 * height)) return;
      columns.thickness.set(heights);
      // A top that will not come down either stays as it is. The last check of the mesh refuses it if that is unsound.
      if (retreats < MOST_RETREATS) columns.untangle(false);
    }
  }

  /** Moves the top toward a point for each column. Returns where each has come to. */
  pushTo(targets: Float64Array): Float64Array {
    const { remesher } = this,
      reached = targets.slice();
    for (let round = 0, before = Infinity; ; round++) {
      const { arrays } = remesher,
        vertices = arrays.origin.map((_, v) => v).filter((v) => arrays.origin[v] < -1);
      const own = pickRows(
        targets,
        3,
        vertices.map((v) => labelOf(arrays.origin[v])),
      );
      this.moveTo(deform(new WorkingMesh(arrays, this.classified), vertices, own));
      const points = inSpace(remesher.arrays, vertices);
      vertices.forEach((v, k) => setScaled(reached, 3 * labelOf(arrays.origin[v]), 1, points, 3 * k));
      const left = points.reduce((sum, x, k) => sum + Math.abs(x - own[k]), 0);
      if (left === 0 || left > (1 - PUSHING.leastGain) * before || round === PUSHING.rounds || remesher.outOfTime)
        return reached;
      before = left;
      remesher.fitMetric(remesher.scale);
    }
  }

  private moveTo(points: Float64Array): void {
    const { arrays } = this.remesher,
      { dim } = arrays;
    const origin = arrays.origin.slice(),
      backgroundCell = arrays.backgroundCell.slice();
    for (let v = 0; v < origin.length; v++) {
      if (rowOf(points, dim, v).every((x, i) => x === arrays.points[dim * v + i])) continue;
      origin[v] = Math.min(origin[v], -1);
      backgroundCell[v] = this.locator.near(points, dim * v, backgroundCell[v]);
    }
    this.remesher.arrays = { ...arrays, points, origin, backgroundCell };
  }
}

function addScaledAll(vectors: Float64Array, factor: number, others: Float64Array): void {
  for (let at = 0; at < vectors.length; at += 3) addScaled(vectors, at, factor, others, at);
}
