// Nodal values from cell-centred ones, by a least-squares quadratic through the centres round each vertex: the patch
// recovery of Zienkiewicz and Zhu (1992). A plain mean is off by the slope times a cell's size on the boundary and on
// an irregular mesh, which would swamp the curvature.
import { elementsAroundVertices, type VertexLists } from '../mesh/adjacency.js';
import { type Field, vertexCount } from '../mesh/mesh.js';
import { cellCentre, cellVolume } from '../mesh/simplex.js';
import { QuadraticFit } from './quadratic-fit.js';
import type { RecoveryMesh } from './regions.js';
import { MAX_STENCIL } from './stencil.js';

/** Centres for each term of the fit. With fewer, the fit passes the data's own errors on to the vertices. */
const CENTRES_PER_TERM = 3;
/** A patch that is worse conditioned takes another ring of cells, up to MAX_RINGS. */
const ENOUGH_CONDITIONING = 1e-3;
const MAX_RINGS = 4;
/**
 * The scatter about the fit, over the patch's range of values, at which the mean begins to take over and at which it
 * has. A jump scatters by a sixth or more, and the fit would overshoot there.
 */
const SCATTER = { smooth: 0.06, jump: 0.12 };

/** Exact for a quadratic field, up to the boundary. `means` are kept at a jump, and where no quadratic is fixed. */
export function fitToCentres(
  mesh: RecoveryMesh,
  { width, values }: Field,
  means: Float64Array,
  parentCell?: Int32Array,
): Float64Array {
  const { dim, points } = mesh,
    nodal = means.slice();
  const patch = new CellPatch(mesh);
  const fit = new QuadraticFit(dim, centresOf(mesh, parentCell), patch, true);
  const enough = CENTRES_PER_TERM * fit.terms * (parentCell ? dim : 1);
  for (let v = 0; v < vertexCount(mesh); v++) {
    patch.reset(v);
    let fixed = false;
    for (let ring = 1; ring < MAX_RINGS && !fixed && patch.widen(); ring++)
      fixed = patch.size >= enough && fit.factor() >= ENOUGH_CONDITIONING;
    if (!fixed && !(patch.size > fit.terms && fit.factor() >= ENOUGH_CONDITIONING)) continue;
    for (let k = 0, at = width * v; k < width; k++, at++) {
      fit.solve(values, width, k);
      const scatter = Math.sqrt(fit.residualVariance()) / patch.rangeOf(values, width, k);
      const share = Math.min(1, (SCATTER.jump - scatter) / (SCATTER.jump - SCATTER.smooth));
      if (!(share > 0)) continue;
      nodal[at] += share * (values[width * patch.vertices[0] + k] + fit.changeAt(points, dim * v) - means[at]);
    }
  }
  return nodal;
}

/** The centre of each cell, or of the user's cell that it is a piece of, since the value belongs there. */
function centresOf(mesh: RecoveryMesh, parentCell?: Int32Array): Float64Array {
  const { dim, points, cells } = mesh,
    count = cells.length / (dim + 1);
  const [sums, volumes, centre] = [dim * count, count, dim].map((length) => new Float64Array(length));
  const parentOf = (cell: number): number => (parentCell ? parentCell[cell] : cell);
  for (let cell = 0; cell < count; cell++) {
    const volume = Math.abs(cellVolume(dim, points, cells, cell)) || Number.MIN_VALUE;
    cellCentre(mesh, cell, centre);
    volumes[parentOf(cell)] += volume;
    for (let k = 0; k < dim; k++) sums[dim * parentOf(cell) + k] += volume * centre[k];
  }
  return sums.map((_, at) => {
    const parent = parentOf(Math.floor(at / dim));
    return sums[dim * parent + (at % dim)] / volumes[parent];
  });
}

/** The cells round a vertex, ring by ring. To the fit, their centres are its vertices. */
class CellPatch {
  readonly vertices = new Int32Array(MAX_STENCIL);
  size = 0;

  private readonly mesh: RecoveryMesh;
  private readonly around: VertexLists;
  /** The vertex whose patch last took each cell, and last took the cells round each vertex. */
  private readonly cellTaken: Int32Array;
  private readonly vertexTaken: Int32Array;
  private centre = -1;
  private outerRing = 0;

  constructor(mesh: RecoveryMesh) {
    this.mesh = mesh;
    this.around = elementsAroundVertices(mesh.cells, mesh.dim + 1, vertexCount(mesh));
    this.cellTaken = new Int32Array(mesh.cells.length / (mesh.dim + 1)).fill(-1);
    this.vertexTaken = new Int32Array(vertexCount(mesh)).fill(-1);
  }

  reset(centre: number): void {
    this.centre = centre;
    this.size = this.outerRing = 0;
    this.addAround(centre);
  }

  /** Adds the cells that touch the patch. False if there are none. */
  widen(): boolean {
    const { dim, cells } = this.mesh,
      before = this.size;
    for (let k = this.outerRing; k < before; k++)
      for (let i = 0; i <= dim; i++) this.addAround(cells[(dim + 1) * this.vertices[k] + i]);
    this.outerRing = before;
    return this.size > before;
  }

  rangeOf(values: Float64Array, width: number, component: number): number {
    let low = Infinity,
      high = -Infinity;
    for (let k = 0; k < this.size; k++) {
      low = Math.min(low, values[width * this.vertices[k] + component]);
      high = Math.max(high, values[width * this.vertices[k] + component]);
    }
    return high - low;
  }

  private addAround(v: number): void {
    const { starts, items } = this.around;
    if (this.vertexTaken[v] === this.centre) return;
    this.vertexTaken[v] = this.centre;
    for (let at = starts[v]; at < starts[v + 1] && this.size < MAX_STENCIL; at++) {
      if (this.cellTaken[items[at]] === this.centre) continue;
      this.cellTaken[items[at]] = this.centre;
      this.vertices[this.size++] = items[at];
    }
  }
}
