import type { HausdorffDistances } from '../boundary/hausdorff.js';
import { Projector, type Shape } from '../boundary/shape.js';
import type { Edit } from '../cavity.js';
import { CURVED, featureEntity } from '../problem.js';
import { NONE } from '../simplex-table.js';
import type { WorkMesh } from '../work-mesh.js';
import type { Walls } from './pull-back.js';

/** The rebuilt boundary, and how closely the mesh must follow it. */
export interface CurvedSource {
  shape: Shape;
  walls: Walls;
  hausdorff: HausdorffDistances;
  /** In radians: how far a facet may tilt from the shape, so that the next cycle sees no ridge. */
  tilt: number;
}

/** The weights of an element's second and third vertex at the places where it is held against the shape. */
const SAMPLES = { 2: [0.5, 0], 3: [0.5, 0, 0, 0.5, 0.5, 0.5, 1 / 3, 1 / 3] };

/** Keeps a working mesh on curved boundaries. */
export class CurvedBoundary {
  /** Set by `project`. */
  readonly foot = new Float64Array(3);

  private readonly mesh: WorkMesh;
  private readonly source: CurvedSource;
  private readonly projector: Projector;
  private readonly sample = new Float64Array(3);

  constructor(mesh: WorkMesh, source: CurvedSource) {
    this.mesh = mesh;
    this.source = source;
    this.projector = new Projector(source.shape);
  }

  /** Gives v, a new vertex on the boundary edge ab, its anchor. */
  anchorBetween(v: number, a: number, b: number): void {
    const { mesh } = this;
    const rank = mesh.rank[v],
      table = mesh.tables[rank - 1];
    const entity = table.entity[table.findEdge(a, b) >> 2];
    mesh.anchor[v] = this.hint(mesh.rank[a] >= mesh.rank[b] ? a : b, rank, entity, mesh.points, mesh.dim * v);
    this.project(v, entity);
  }

  /** Sets `foot` to the point of v's entity that is nearest to v, and returns whether that entity is curved. */
  project(v: number, entity: number = this.entityAt(v)): boolean {
    const { mesh, foot } = this,
      { dim, points, anchor } = mesh;
    const rank = mesh.rank[v];
    for (let k = 0; k < dim; k++) foot[k] = points[dim * v + k];
    if (anchor[v] === NONE) return false;
    anchor[v] = this.projector.project(rank < dim - 1, anchor[v], foot, 0);
    return (mesh.problem.traits[rank - 1][entity] & CURVED) !== 0;
  }

  /** Puts v on its entity, if that is curved. */
  settle(v: number, entity?: number): void {
    const { dim, points } = this.mesh;
    if (this.project(v, entity)) for (let k = 0; k < dim; k++) points[dim * v + k] = this.foot[k];
  }

  /** The worst misfit of the curved elements at v: 1 is as far or as tilted as one may be. */
  misfitAround(v: number): number {
    let worst = 0;
    for (let rank = 1; rank < this.mesh.dim; rank++) {
      const { first, next, nodes, entity } = this.mesh.tables[rank - 1];
      for (let corner = first[v]; corner !== NONE; corner = next[corner]) {
        worst = Math.max(worst, this.misfit(rank, nodes, corner & ~3, entity[corner >> 2]));
      }
    }
    return worst;
  }

  /** The worst misfit of the curved elements that the edits add, or else remove. */
  misfitOf(edits: Edit[], side: 'added' | 'removed'): number {
    let worst = 0;
    for (let rank = 1; rank < this.mesh.dim; rank++) {
      const { table, added, addedCount, removed, removedCount } = edits[rank - 1];
      for (let k = 0; side === 'added' && k < addedCount; k++)
        worst = Math.max(worst, this.misfit(rank, added, 5 * k, added[5 * k + 4]));
      for (let k = 0; side === 'removed' && k < removedCount; k++) {
        worst = Math.max(worst, this.misfit(rank, table.nodes, 4 * removed[k], table.entity[removed[k]]));
      }
    }
    return worst;
  }

  private misfit(rank: number, nodes: Int32Array, at: number, entity: number): number {
    const { mesh, sample, projector, source } = this,
      { dim, points } = mesh;
    if (!(mesh.problem.traits[rank - 1][entity] & CURVED)) return 0;
    const a = nodes[at],
      b = nodes[at + 1],
      c = nodes[at + rank];
    const inner = mesh.rank[a] >= Math.max(mesh.rank[b], mesh.rank[c]) ? a : mesh.rank[b] >= mesh.rank[c] ? b : c;
    const hausdorff = source.hausdorff[rank < dim - 1 ? 'ridges' : 'facets'][featureEntity(entity)];
    const samples = SAMPLES[rank === 1 ? 2 : 3];
    let hint = NONE,
      gap = 0;
    // The last sample is the middle: it comes first, to choose the side where an entity meets itself.
    for (let s = samples.length - 2; s >= 0; s -= 2) {
      for (let k = 0; k < dim; k++) {
        const start = points[dim * a + k];
        sample[k] = start + samples[s] * (points[dim * b + k] - start) + samples[s + 1] * (points[dim * c + k] - start);
      }
      const middle = hint === NONE;
      if (middle) hint = this.hint(inner, rank, entity, sample, 0);
      if (hint === NONE) return 0;
      hint = projector.project(rank < dim - 1, hint, sample, 0);
      gap = Math.max(gap, projector.gap / hausdorff, middle ? this.tilt(rank, a, b, c) / source.tilt : 0);
    }
    return gap;
  }

  /** The angle between a facet and the shape where the projector last was. For a line, half its turn, from its gap. */
  private tilt(rank: number, a: number, b: number, c: number): number {
    const { dim, points } = this.mesh,
      { direction, gap } = this.projector;
    const bx = points[dim * b] - points[dim * a],
      by = points[dim * b + 1] - points[dim * a + 1];
    const bz = dim === 3 ? points[3 * b + 2] - points[3 * a + 2] : 0;
    if (rank === 1) return 2 * Math.atan((2 * gap) / Math.hypot(bx, by, bz));
    const cx = points[3 * c] - points[3 * a],
      cy = points[3 * c + 1] - points[3 * a + 1],
      cz = points[3 * c + 2] - points[3 * a + 2];
    const x = by * cz - bz * cy,
      y = bz * cx - bx * cz,
      z = bx * cy - by * cx;
    const cosine = Math.abs(x * direction[0] + y * direction[1] + z * direction[2]) / Math.sqrt(x * x + y * y + z * z);
    return cosine < 1 ? Math.acos(cosine) : 0;
  }

  private entityAt(v: number): number {
    const { first, entity } = this.mesh.tables[this.mesh.rank[v] - 1];
    return entity[first[v] >> 2];
  }

  /** An input element of the entity that is near v, on the side of the given point. */
  private hint(v: number, rank: number, entity: number, coordinates: Float64Array, at: number): number {
    const { mesh, projector } = this;
    const anchor = mesh.anchor[v];
    if (mesh.rank[v] === rank || anchor === NONE) return anchor;
    return mesh.rank[v] === 0
      ? projector.elementAt(rank < mesh.dim - 1, anchor, featureEntity(entity), coordinates, at)
      : projector.facetBeside(anchor, featureEntity(entity), coordinates, at);
  }
}
