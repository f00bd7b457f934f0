import { dot } from '../math/vectors.js';
import { sideVertices } from '../mesh/adjacency.js';
import { cellNeighbours } from '../mesh/neighbours.js';
import { Locator } from '../mesh/locate.js';
import { vertexCount } from '../mesh/mesh.js';
import { cellCentre, cellVolume } from '../mesh/simplex.js';
import { type ClippedSimplex, Polygon } from './clip.js';
import { cornerOnFace } from './crack-faces.js';
import { SAME_FACE_COSINE, writeNormal } from './facet-list.js';
import { locatorOf, type Placement } from './placement.js';
import { Polyhedron } from './polyhedron.js';

/** A target cell counts as covered when its overlaps add up to this fraction of it; the rest is round-off. */
const COVERED = 1 - 1e-12;

/** The part that a source cell and a target cell have in common. Valid until the next one is made. */
export interface Overlap {
  sourceCell: number;
  sourceVolume: number;
  volume: number;
  /** At `4 * i + a`: the target cell's barycentric coordinate i at the source cell's corner a. */
  readonly planes: Float64Array;
  /** In the source cell's barycentric coordinates. */
  readonly clipped: ClippedSimplex;
}

/**
 * Finds the source cells that overlap a target cell, by an advancing front across their sides (Farrell and Maddison,
 * 2011). The front cannot cross a slit.
 */
export class Intersector {
  withMoments = false;
  visit?: (overlap: Overlap) => void;

  private readonly placement: Placement;
  private readonly overlap: Overlap;
  /** For each source cell: the `round` that last met it. */
  private readonly seenIn: Int32Array;
  private readonly pending: number[] = [];
  /** The target cell's first corner, then the gradients of its other barycentric coordinates; three numbers each. */
  private readonly frame = new Float64Array(12);
  private targetLocator?: Locator;
  private cell = -1;
  private round = 0;
  private covered = 0;

  constructor(placement: Placement) {
    const { source } = placement;
    this.placement = placement;
    this.overlap = {
      sourceCell: 0,
      sourceVolume: 0,
      volume: 0,
      planes: new Float64Array(16),
      clipped: source.dim === 2 ? new Polygon(2) : new Polyhedron(3),
    };
    this.seenIn = new Int32Array(source.cellTags.length);
  }

  /** Visits all overlaps of a target cell, given the source cell at its centre. */
  intersect(cell: number, seed: number): void {
    const { placement } = this,
      { dim, points, cells } = placement.target;
    const volume = cellVolume(dim, points, cells, cell);
    if (volume === 0) return;
    this.cell = cell;
    this.round++;
    this.covered = 0;
    this.setFrame(volume);
    this.spread(seed);
    if (this.covered < COVERED * Math.abs(volume)) this.searchBoundary();
  }

  /** The cell may span a hole, a slit or the seam between two pieces of the source. */
  private searchBoundary(): void {
    const { placement, cell } = this,
      { points, cells } = placement.target;
    locatorOf(placement.source).boundaryCellsAround(points, cells, cell, (candidate) => {
      const { clipped, planes } = this.overlap;
      if (this.seenIn[candidate] === this.round || !this.weighCorners(candidate) || !clipped.clip(planes)) return;
      if (this.isOnSameFace(candidate) && !this.liesAcrossSlit(candidate)) this.spread(candidate);
    });
  }

  /** False if the current cell lies at one face of a crack, and the source cell has no side on that face. */
  private isOnSameFace(sourceCell: number): boolean {
    const { source, faceNormals } = this.placement,
      { dim, cells, neighbours } = source;
    const v = cornerOnFace(this.placement, this.cell),
      normal = new Float64Array(3);
    for (let side = (dim + 1) * sourceCell; v >= 0 && side < (dim + 1) * (sourceCell + 1); side++) {
      if (neighbours[side] >= 0) continue;
      writeNormal(source, sideVertices(dim, cells, side), 0, cells[side], normal, 0);
      if (dot(normal, 0, faceNormals!, 3 * v) > SAME_FACE_COSINE) return true;
    }
    return v < 0;
  }

  /**
   * Two meshes of one curved slit overlap a little. Such an overlap does not count: it is found where the target too has
   * a slit between the current cell and the source cell.
   */
  private liesAcrossSlit(sourceCell: number): boolean {
    const { source, target } = this.placement,
      centre = new Float64Array(3);
    const locator = (this.targetLocator ??= new Locator({
      ...target,
      neighbours: cellNeighbours(target.dim, target.cells, vertexCount(target), { crowded() {} }),
    }));
    cellCentre(source, sourceCell, centre);
    locator.near(centre, 0, this.cell);
    const { distance } = locator;
    locator.anywhere(centre, 0, this.cell);
    return locator.distance < distance / 2;
  }

  private spread(seed: number): void {
    const { overlap, pending, seenIn, round } = this,
      { clipped } = overlap;
    const { dim, points, cells, neighbours } = this.placement.source;
    if (seenIn[seed] === round) return;
    seenIn[seed] = round;
    pending[0] = seed;
    for (let count = 1; count > 0;) {
      const sourceCell = pending[--count];
      if (!this.weighCorners(sourceCell) || !clipped.clip(overlap.planes)) continue;
      for (let i = 0; i <= dim; i++) {
        const across = neighbours[(dim + 1) * sourceCell + i];
        if (across < 0 || seenIn[across] === round || !clipped.touches(i)) continue;
        seenIn[across] = round;
        pending[count++] = across;
      }
      clipped.integrate(this.withMoments);
      overlap.sourceCell = sourceCell;
      overlap.sourceVolume = cellVolume(dim, points, cells, sourceCell);
      overlap.volume = clipped.volumeFraction * overlap.sourceVolume;
      if (!(overlap.volume > 0)) continue;
      this.covered += overlap.volume;
      this.visit?.(overlap);
    }
  }

  private setFrame(volume: number): void {
    const { frame } = this,
      { dim, points, cells } = this.placement.target;
    const base = (dim + 1) * this.cell,
      origin = dim * cells[base];
    for (let axis = 0; axis < dim; axis++) frame[axis] = points[origin + axis];
    for (let i = 1; i <= dim; i++) {
      const b = dim * cells[base + 1 + (i % dim)],
        c = dim * cells[base + 1 + ((i + 1) % dim)];
      if (dim === 2) {
        const scale = (i === 1 ? 0.5 : -0.5) / volume;
        frame[3 * i] = scale * (points[b + 1] - frame[1]);
        frame[3 * i + 1] = -scale * (points[b] - frame[0]);
        continue;
      }
      for (let axis = 0; axis < 3; axis++) {
        const j = (axis + 1) % 3,
          k = (axis + 2) % 3;
        const cross =
          (points[b + j] - frame[j]) * (points[c + k] - frame[k]) -
          (points[b + k] - frame[k]) * (points[c + j] - frame[j]);
        frame[3 * i + axis] = cross / (6 * volume);
      }
    }
  }

  /** False if the source cell lies wholly beyond one side of the target cell. */
  private weighCorners(sourceCell: number): boolean {
    const { frame } = this,
      { planes } = this.overlap,
      { dim, points, cells } = this.placement.source;
    let reached = 0;
    for (let a = 0; a <= dim; a++) {
      const at = dim * cells[(dim + 1) * sourceCell + a];
      const x = points[at] - frame[0],
        y = points[at + 1] - frame[1],
        z = dim === 3 ? points[at + 2] - frame[2] : 0;
      let rest = 1;
      for (let i = 1; i <= dim; i++) {
        const weight = frame[3 * i] * x + frame[3 * i + 1] * y + frame[3 * i + 2] * z;
        planes[4 * i + a] = weight;
        rest -= weight;
        if (weight > 0) reached |= 1 << i;
      }
      planes[a] = rest;
      if (rest > 0) reached |= 1;
    }
    return reached === (2 << dim) - 1;
  }
}
