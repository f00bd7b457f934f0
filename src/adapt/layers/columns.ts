// Aims the columns of a layer, and shortens those that would cross.
import { addScaled, between, distance, dot, normalise, setScaled } from '../../math/vectors.js';
import type { Dim } from '../../mesh/mesh.js';
import { type Heights, shortened, thicknessOf } from './heights.js';
import { allFree, type Freedom, restrict } from './sides.js';
import { facetNormal, facetNormals, inSpace, limitSlope, listAt, rowOf, vertexNormals, type Wall } from './wall.js';
import { Pairing } from './working-mesh.js';

/** Directions are smoothed over this share of the thickness, which spreads the fan at a sharp edge over a few columns. */
const SMOOTHING_REACH = 0.1;
const SMOOTHING_SWEEPS = 40;
/** A vertex lies on a crease if a facet there leans from its normal by more than about 30°. */
export const CREASE_COSINE = 0.85;
/** Smoothing leaves each column this share of the steepest angle that it could have to its facets. */
const LEAST_STEEPNESS = 0.4;
/** No level of a stack may be squeezed to less than this share of its foot. */
const LEAST_TOP_SHARE = 0.2;
/** Each round smooths the columns that cross. Every few rounds they are shortened too. */
const MENDING = { rounds: 400, roundsPerCut: 4, cut: 0.9 };
/** The top of a shortened layer rises no more steeply than this. */
const TOP_SLOPE = 0.5;
/** A leaning column is longer, so that its heights over the wall stay; but by no more than this. */
const MOST_STRETCH = 2;

/** Straight columns on the vertices of a wall. */
export class Columns {
  readonly wall: Wall;
  /** Unit vectors. */
  readonly directions: Float64Array;
  /** Along the normal. */
  readonly thickness: Float64Array;
  private readonly wanted: Heights[];
  private readonly mostStretch: number;
  private readonly freedom: Freedom;
  private readonly pairing: Pairing;
  private readonly facetNormals: Float64Array;
  private readonly normals: Float64Array;
  /** The least cosine between each vertex's normal and those of its facets. */
  private readonly steepness: Float64Array;
  private readonly work = new Float64Array(12);

  /** `freedom` is by the numbers of the volume mesh, and `pairing` by the wall's. */
  constructor(wall: Wall, wanted: Heights[], freedom: Freedom, pairing: Pairing, mostStretch = MOST_STRETCH) {
    this.mostStretch = mostStretch;
    this.wall = wall;
    this.wanted = wanted;
    this.freedom = freedom;
    this.pairing = pairing;
    this.facetNormals = facetNormals(wall).normals;
    this.normals = vertexNormals(wall);
    this.steepness = Float64Array.from(wall.vertices, (_, v) => this.aimSteepest(v));
    pairing.matchVectors(this.normals);
    this.directions = this.normals.slice();
    this.thickness = Float64Array.from(wanted, (heights, v) => (this.steepness[v] > 0 ? thicknessOf(heights) : 0));
    for (let sweep = 0; sweep < SMOOTHING_SWEEPS; sweep++)
      for (let v = 0; v < wanted.length; v++) this.smooth(v, SMOOTHING_REACH);
    pairing.matchVectors(this.directions);
  }

  heightsAt(v: number): Heights {
    return this.thickness[v] > 0 ? shortened(this.wanted[v], this.thickness[v]) : [];
  }

  /** The length of column for each unit of height. */
  stretchAt(v: number): number {
    return this.stretchAlong(v, this.directions, 3 * v);
  }

  /** The same for a column in another direction. */
  stretchAlong(v: number, direction: Float64Array, at: number): number {
    const cosine = dot(direction, at, this.normals, 3 * v) * this.steepness[v];
    return 1 / Math.max(cosine, 1 / this.mostStretch);
  }

  /** Writes the point of a column at a height. */
  pointAt(v: number, height: number, out: Float64Array, at: number): void {
    setScaled(out, at, 1, this.wall.points, 3 * v);
    addScaled(out, at, height * this.stretchAt(v), this.directions, 3 * v);
  }

  /** Lowers the thickness to at most these values, and the columns near them so that the top has no pit. */
  limit(most: (v: number) => number): void {
    const { thickness } = this;
    const cap = thickness.map((own, v) => (most(v) < own ? most(v) : Infinity));
    this.pairing.matchLeast(cap);
    limitSlope(this.wall, cap, TOP_SLOPE);
    this.pairing.matchLeast(cap);
    cap.forEach((value, v) => (thickness[v] = Math.min(thickness[v], value)));
  }

  /** Turns and shortens columns until every cell between them is sound. With `turn` off they keep their directions. */
  untangle(turn: boolean): void {
    const { wall, thickness } = this;
    let suspects: Iterable<number> = wall.facets.keys();
    for (let round = 1; ; round++) {
      const crossing = new Set(
        [...suspects]
          .filter((facet) => !this.isSound(facet))
          .flatMap((facet) => [...rowOf(wall.nodes, wall.dim, facet)]),
      );
      if (crossing.size === 0) return;
      const before = thickness.slice(),
        changed = new Set<number>();
      if (turn && round < MENDING.rounds) {
        for (const v of crossing) for (const w of [v, ...listAt(wall.neighbours, v)]) changed.add(w);
        for (const v of changed) this.smooth(v, Infinity);
        this.pairing.matchVectors(this.directions);
      }
      if (round > MENDING.rounds) for (const v of crossing) thickness[v] = 0;
      else if (!turn || round % MENDING.roundsPerCut === 0)
        this.limit((v) => (crossing.has(v) ? MENDING.cut * thickness[v] : Infinity));
      thickness.forEach((value, v) => (value < before[v] || crossing.has(v) || this.pairing.has(v)) && changed.add(v));
      suspects = new Set([...changed].flatMap((v) => [...listAt(wall.facetsAround, v)]));
    }
  }

  /**
   * Turns the normal toward the facet that it sees worst, within what the sides allow: the "most normal" normal of
   * Aubry and Löhner (2008). Returns the cosine to that facet.
   */
  private aimSteepest(v: number): number {
    const { normals, facetNormals, work } = this;
    const allow = (): void => {
      restrict(this.freedom, this.wall.vertices[v], work, 0);
      normalise(work, 0);
    };
    setScaled(work, 0, 1, normals, 3 * v);
    allow();
    setScaled(normals, 3 * v, 1, work, 0);
    let best = this.worstFacet(v, work).cosine;
    for (let step = 2, steps = this.wall.dim === 3 && best < CREASE_COSINE ? 200 : 0; step < steps; step++) {
      addScaled(work, 0, 1 / step, facetNormals, 3 * this.worstFacet(v, work).facet);
      allow();
      const { cosine } = this.worstFacet(v, work);
      // The plain normal is the same on both sides of a straight edge, so it stays unless much is gained.
      if (cosine <= best + 0.02) continue;
      best = cosine;
      setScaled(normals, 3 * v, 1, work, 0);
    }
    return best;
  }

  private worstFacet(v: number, direction: Float64Array): { facet: number; cosine: number } {
    let facet = -1,
      cosine = Infinity;
    for (const one of listAt(this.wall.facetsAround, v)) {
      const own = dot(direction, 0, this.facetNormals, 3 * one);
      if (own < cosine) [facet, cosine] = [one, own];
    }
    return { facet, cosine };
  }

  /** One Gauss-Seidel step of diffusion along the wall, which a spring pulls back to the normal within `reach`. */
  private smooth(v: number, reach: number): void {
    const { wall, directions, work } = this;
    if (this.thickness[v] === 0 || (this.steepness[v] < CREASE_COSINE && wall.dim === 2)) return;
    const others = listAt(wall.neighbours, v);
    setScaled(work, 0, (reach * this.thickness[v]) ** -2, this.normals, 3 * v);
    const mean = others.reduce((sum, w) => sum + distance(wall.points, v, w), 0) / others.length;
    for (const w of others) {
      // A column on a crease is smoothed along the crease only.
      if (this.steepness[v] < CREASE_COSINE && this.steepness[w] >= CREASE_COSINE) continue;
      const length = distance(wall.points, v, w);
      addScaled(work, 0, 1 / (length * (wall.dim === 2 ? mean : length)), directions, 3 * w);
    }
    restrict(this.freedom, wall.vertices[v], work, 0);
    if (normalise(work, 0) === 0) return;
    const least =
      (this.steepness[v] < CREASE_COSINE ? 1 - (1 - LEAST_STEEPNESS) / 2 : LEAST_STEEPNESS) * this.steepness[v];
    for (let halvings = 0; halvings < 3; halvings++) {
      if (this.worstFacet(v, work).cosine >= least) return setScaled(directions, 3 * v, 1, work, 0);
      addScaled(work, 0, 1, directions, 3 * v);
      normalise(work, 0);
    }
  }

  /** Whether, in each row on a facet, every column rises through the triangle of the lower or upper ends of the others. */
  private isSound(facet: number): boolean {
    const { wall, directions, work } = this,
      { dim } = wall;
    const corners = rowOf(wall.nodes, dim, facet),
      heights = Array.from(corners, (v) => [0, ...this.heightsAt(v)]);
    const local = [0, 1, 2].slice(0, dim),
      area = facetNormal(wall.points, corners, work, 9);
    const atFoot = Array.from(corners, (v) => area * dot(work, 9, directions, 3 * v));
    for (let row = 1; heights.some(({ length }) => row < length); row++) {
      for (let upper = 0; upper < 1 << dim; upper++) {
        for (let i = 0; i < dim; i++)
          this.pointAt(
            corners[i],
            heights[i][Math.min(heights[i].length - 1, row - 1 + ((upper >> i) & 1))],
            work,
            3 * i,
          );
        const size = facetNormal(work, local, work, 9);
        for (let i = 0; i < dim; i++) {
          if (
            row < heights[i].length &&
            !(size * dot(work, 9, directions, 3 * corners[i]) > LEAST_TOP_SHARE * Math.abs(atFoot[i]))
          )
            return false;
        }
      }
    }
    return true;
  }
}

/** The heights of columns of a mesh's vertices, measured as `Columns` would build them again. */
export function measureColumns(wall: Wall, mesh: { dim: Dim; points: Float64Array }, columns: number[][]): Heights[] {
  const bare = new Columns(
    wall,
    columns.map(() => []),
    allFree(wall.numbers.length),
    new Pairing([]),
  );
  const step = new Float64Array(3);
  return columns.map((column, v) => {
    const points = inSpace(mesh, column);
    let height = 0;
    return column.slice(1).map((_, row) => {
      between(points, row, row + 1, step, 0);
      return (height += normalise(step, 0) / bare.stretchAlong(v, step, 0));
    });
  });
}
