import { ELEMENT_KINDS, type Elements } from '../mesh/elements.js';
import { type Mesh, vertexCount } from '../mesh/mesh.js';
import { axesFrom, type Vector } from './camera.js';
import { KIND_OUTLINE, KIND_SIDES, linkSides, MAX_SIDES, type SideLinks } from './sides.js';

/** Removes what lies beyond the plane `normal · x = at`. `flat` slices through cells; otherwise they stay whole. */
export interface Cut {
  normal: Vector;
  at: number;
  flat: boolean;
}

/** The polygons that can be seen of a mesh. Polygon p has `nodes[offsets[p]]` up to `nodes[offsets[p + 1]]`. */
export interface Surface {
  offsets: ArrayLike<number>;
  nodes: ArrayLike<number>;
  /** The cell and the facet that each polygon shows, or -1. */
  cells: ArrayLike<number>;
  facets: ArrayLike<number>;
  /** The vertices that a cut adds after the mesh's own, three numbers each: a, b, and the share of the way to b. */
  crossings: number[];
}

export const isSolid = ({ cells }: Mesh): boolean => cells.kinds.length > 0 && ELEMENT_KINDS[cells.kinds[0]].dim === 3;

/** Nodal values, or coordinates, at all the vertices of a surface. */
export function onSurface({ crossings }: Surface, values: ArrayLike<number>, width = 1): Float64Array {
  if (crossings.length === 0 && values instanceof Float64Array) return values;
  const extended = new Float64Array(values.length + (width * crossings.length) / 3);
  extended.set(values);
  for (let k = 0, at = values.length; k < crossings.length; k += 3) {
    for (let i = 0; i < width; i++) {
      const from = values[width * crossings[k] + i];
      extended[at++] = from + crossings[k + 2] * (values[width * crossings[k + 1] + i] - from);
    }
  }
  return extended;
}

/** The faces or lines themselves as polygons, with no cut. */
export function outlines({ kinds, offsets, nodes }: Elements): Pick<Surface, 'offsets' | 'nodes'> {
  if (kinds.every((kind) => ELEMENT_KINDS[kind].name === ELEMENT_KINDS[kind].linear)) return { offsets, nodes };
  const loops = { offsets: [0], nodes: [] as number[] };
  kinds.forEach((kind, e) => {
    for (const node of KIND_OUTLINE[kind]) loops.nodes.push(nodes[offsets[e] + node]);
    loops.offsets.push(loops.nodes.length);
  });
  return loops;
}

/** The cells of a 2D or surface mesh, or the outside of a solid one. Pass `links` to cut the same solid many times. */
export function visibleSurface(mesh: Mesh, cut?: Cut, links?: SideLinks): Surface {
  const builder = new SurfaceBuilder(mesh, cut);
  if (isSolid(mesh)) return builder.ofSolid(links ?? linkSides(mesh.cells, mesh.facets, vertexCount(mesh)));
  const bare = mesh.cells.kinds.length === 0;
  const elements = bare ? mesh.facets : mesh.cells;
  const { offsets, nodes } = outlines(elements);
  if (cut) return builder.ofSheet(offsets, nodes, bare);
  const own = new Int32Array(elements.kinds.length).map((_, e) => e);
  const none = new Int32Array(own.length).fill(-1);
  return { offsets, nodes, cells: bare ? none : own, facets: bare ? own : none, crossings: [] };
}

/** How far each vertex lies beyond the plane. */
export function cutHeights({ dim, points }: Mesh, { normal, at }: Cut): Float64Array {
  const heights = new Float64Array(points.length / dim).fill(-at);
  for (let k = 0; k < points.length; k++) heights[(k / dim) | 0] += normal[k % dim] * points[k];
  return heights;
}

class SurfaceBuilder {
  private readonly surface = {
    offsets: [0],
    nodes: [] as number[],
    cells: [] as number[],
    facets: [] as number[],
    crossings: [] as number[],
  };
  private readonly heights?: Float64Array;
  private readonly crossingOfEdge = new Map<number, number>();

  constructor(
    private readonly mesh: Mesh,
    private readonly cut?: Cut,
  ) {
    this.heights = cut && cutHeights(mesh, cut);
  }

  ofSheet(offsets: ArrayLike<number>, nodes: ArrayLike<number>, areFacets: boolean): Surface {
    for (let e = 0; e + 1 < offsets.length; e++) {
      if (!this.keeps(nodes, offsets[e], offsets[e + 1])) continue;
      const loop = Array.from({ length: offsets[e + 1] - offsets[e] }, (_, i) => nodes[offsets[e] + i]);
      this.add(this.clipped(loop), areFacets ? -1 : e, areFacets ? e : -1);
    }
    return this.surface;
  }

  ofSolid(links: SideLinks): Surface {
    const { kinds, offsets, nodes } = this.mesh.cells;
    const kept = kinds.map((_, cell) => Number(this.keeps(nodes, offsets[cell], offsets[cell + 1])));
    for (let cell = 0; cell < kinds.length; cell++) {
      if (!kept[cell]) continue;
      const sides = KIND_SIDES[kinds[cell]];
      for (let side = 0; side < sides.length; side++) {
        const across = links.across[MAX_SIDES * cell + side];
        if (across >= 0 && (kept[across] || this.cut?.flat)) continue;
        const loop = sides[side].map((corner) => nodes[offsets[cell] + corner]);
        this.add(this.clipped(loop), cell, links.facets[MAX_SIDES * cell + side]);
      }
      if (this.cut?.flat) this.addSection(cell, this.cut);
    }
    return this.surface;
  }

  private keeps(nodes: ArrayLike<number>, from: number, to: number): boolean {
    if (!this.heights) return true;
    let sum = 0,
      lowest = Infinity;
    for (let k = from; k < to; k++) {
      sum += this.heights[nodes[k]];
      lowest = Math.min(lowest, this.heights[nodes[k]]);
    }
    return this.cut?.flat ? lowest < 0 : sum <= 0;
  }

  private add(loop: number[], cell: number, facet: number): void {
    if (loop.length < 2) return;
    this.surface.offsets.push(this.surface.nodes.push(...loop));
    this.surface.cells.push(cell);
    this.surface.facets.push(facet);
  }

  private clipped(loop: number[]): number[] {
    const { heights } = this;
    if (!heights || !this.cut?.flat) return loop;
    const kept: number[] = [];
    loop.forEach((a, i) => {
      const b = loop[(i + 1) % loop.length];
      if (heights[a] < 0) kept.push(a);
      if (heights[a] < 0 !== heights[b] < 0) kept.push(this.crossing(a, b, heights));
    });
    return kept;
  }

  private crossing(a: number, b: number, heights: Float64Array): number {
    if (heights[a] >= 0) [a, b] = [b, a];
    if (heights[b] === 0) return b;
    let vertex = this.crossingOfEdge.get(a * heights.length + b);
    if (vertex === undefined) {
      vertex = heights.length + this.surface.crossings.push(a, b, heights[a] / (heights[a] - heights[b])) / 3 - 1;
      this.crossingOfEdge.set(a * heights.length + b, vertex);
    }
    return vertex;
  }

  /** The polygon in which the plane meets a cell: its crossings, sorted by angle. */
  private addSection(cell: number, cut: Cut): void {
    const { kinds, offsets, nodes } = this.mesh.cells;
    const heights = this.heights!;
    let reaches = false;
    for (let k = offsets[cell]; k < offsets[cell + 1]; k++) reaches ||= heights[nodes[k]] >= 0;
    if (!reaches) return;
    const sides = KIND_SIDES[kinds[cell]].map((side) => side.map((corner) => nodes[offsets[cell] + corner]));
    const vertices = [...new Set(sides.flatMap((side) => this.clipped(side)))].filter((v) => !(heights[v] < 0));
    if (vertices.length < 3) return;
    if (vertices.length === 3) return this.add(vertices, cell, -1);
    const { right, up } = axesFrom(cut.normal);
    const [xs, ys] = [right, up].map((axis) => {
      const along = vertices.map((v) => this.coordinate(v, axis));
      const mean = along.reduce((sum, x) => sum + x) / along.length;
      return along.map((x) => x - mean);
    });
    const byAngle = vertices.map((v, i) => [Math.atan2(ys[i], xs[i]), v]).sort((p, q) => p[0] - q[0]);
    const loop = byAngle.map(([, v]) => v);
    this.add(loop, cell, -1);
  }

  private coordinate(vertex: number, axis: Vector): number {
    const { points } = this.mesh;
    const at = 3 * vertex - points.length;
    if (at < 0) return axis.reduce((sum, share, i) => sum + share * points[3 * vertex + i], 0);
    const [a, b, t] = this.surface.crossings.slice(at, at + 3);
    return (1 - t) * this.coordinate(a, axis) + t * this.coordinate(b, axis);
  }
}
