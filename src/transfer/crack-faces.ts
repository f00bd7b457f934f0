// Keeps each vertex and cell on its own face of a crack or a thin gap. Coordinates cannot tell: a vertex on a crack lies
// on both faces, and one on a curved face may lie inside the source's cells of the other.
import { length3 } from '../math/vectors.js';
import { verticesAroundVertices } from '../mesh/adjacency.js';
import type { Locator } from '../mesh/locate.js';
import { cellCentre } from '../mesh/simplex.js';
import { jobArray, type Team } from '../runtime/tasks.js';
import { crackTips, SAME_FACE_COSINE } from './facet-list.js';
import type { FacetMatch } from './facet-match.js';
import { locatorOf, type Placement, record } from './placement.js';

/** The gap between two faces is measured at a few points of each facet. It may be this many times wider between them. */
const GAP_MARGIN = 2;

/** Places anew the vertices on and near the faces of cracks, by walks that start from the source's same face. */
export function keepOnFaces(placement: Placement, match: FacetMatch, team: Team): void {
  const { sides } = match.target,
    facets: number[] = [];
  sides.forEach((side, facet) => {
    if (side < 0 || match.isOnBox(facet) || match.matchOf(facet) < 0) return;
    if (match.source.sides[match.matchOf(facet)] >= 0 && match.hasOpposite(facet)) facets.push(facet);
  });
  if (facets.length === 0) return;
  const placer = new FacePlacer(placement, match);
  const faces = facets.map((facet) => ({ facet, gap: placer.placeFacet(facet) })).filter(({ gap }) => gap > 0);
  if (faces.length === 0) return;
  placement.faceNormals = jobArray(team, Float64Array, 3 * placement.backgroundCell.length);
  placer.placeBehind(faces, crackTips(match.target), placement.faceNormals);
}

/** A target facet that lies off the source's face, and by how much. */
interface Face {
  facet: number;
  gap: number;
}

class FacePlacer {
  private readonly placement: Placement;
  private readonly match: FacetMatch;
  private readonly locator: Locator;
  /** 1 for a vertex that was found beyond its own face. */
  private readonly beyond: Uint8Array;

  constructor(placement: Placement, match: FacetMatch) {
    this.placement = placement;
    this.match = match;
    this.locator = locatorOf(placement.source);
    this.beyond = new Uint8Array(placement.backgroundCell.length);
  }

  /** Returns how far the target facet is from the source's face. */
  placeFacet(facet: number): number {
    const { match } = this,
      { dim, points } = match.target.mesh;
    const start = Math.floor(match.source.sides[match.matchOf(facet)] / (dim + 1)),
      reach = match.greatestGap(facet, match.matchOf(facet));
    const gapAt = (coordinates: Float64Array, at: number): number =>
      match.nearest(coordinates, at, reach, (other) => match.facesAlike(facet, other)) < 0 ? 0 : match.distance;
    let gap = gapAt(match.centreOf(facet), 0);
    for (const v of match.nodesOf(facet)) {
      if (!this.beyond[v]) this.walkTo(v, start, facet);
      gap = Math.max(gap, gapAt(points, dim * v));
    }
    return gap > match.roundOff ? gap : 0;
  }

  /** Spreads inward from all faces at once, over the vertices that are nearer to the source's face than the gap is wide. */
  placeBehind(faces: Face[], tips: Uint8Array, faceNormals: Float64Array): void {
    const { placement, match } = this,
      { dim, points, cells } = match.target.mesh;
    const { starts, items } = verticesAroundVertices(cells, dim + 1, this.beyond.length);
    const reached = new Map<number, Face>();
    for (const face of faces) {
      for (const v of match.nodesOf(face.facet))
        if (!tips[v] && face.gap > (reached.get(v)?.gap ?? 0)) reached.set(v, face);
    }
    for (const [v, face] of reached) {
      const { facet, gap } = face;
      faceNormals.set(match.target.normals.subarray(3 * facet, 3 * facet + 3), 3 * v);
      for (const w of items.subarray(starts[v], starts[v + 1])) {
        if (reached.has(w) || tips[w]) continue;
        if (!this.beyond[w]) this.walkTo(w, placement.backgroundCell[v], facet);
        const found = match.nearest(points, dim * w, GAP_MARGIN * gap, (other) => match.facesAlike(facet, other));
        // Ahead of a tip the nearest facet is to one side, and the way would lead round to the other face.
        if (this.beyond[w] || (found >= 0 && match.isOver(found, points, dim * w))) reached.set(w, face);
      }
    }
  }

  /** Places a vertex where a walk ends, if it arrives or is stopped just short by the face of the given facet. */
  private walkTo(v: number, start: number, facet: number): void {
    const { placement, match, locator } = this,
      { dim, points } = placement.target;
    const cell = locator.near(points, dim * v, start);
    if (locator.distance > 0) {
      if (locator.distance > match.greatestGap(facet, match.matchOf(facet))) return;
      if (!isStoppedByFace(placement, cell, points, dim * v, match.target.normals, 3 * facet)) return;
      this.beyond[v] = 1;
    }
    record(placement, v, cell);
  }
}

/** Whether the point that the locator just missed lies beyond the cell in about the direction of a normal. */
function isStoppedByFace(
  { source }: Placement,
  cell: number,
  coordinates: Float64Array,
  at: number,
  normals: Float64Array,
  normalAt: number,
): boolean {
  const { dim, points, cells } = source,
    { weights, distance } = locatorOf(source);
  let along = 0;
  for (let i = 0; i <= dim; i++) {
    for (let k = 0; k < dim; k++)
      along +=
        weights[i] * normals[normalAt + k] * (coordinates[at + k] - points[dim * cells[(dim + 1) * cell + i] + k]);
  }
  return along > SAME_FACE_COSINE * distance;
}

/** A corner of a target cell that has a face normal, or -1. */
export function cornerOnFace({ target: { dim, cells }, faceNormals }: Placement, cell: number): number {
  for (let at = (dim + 1) * cell; faceNormals && at < (dim + 1) * (cell + 1); at++) {
    const v = cells[at];
    if (length3(faceNormals[3 * v], faceNormals[3 * v + 1], faceNormals[3 * v + 2]) > 0) return v;
  }
  return -1;
}

const centre = new Float64Array(3);

/** The source cell at the centre of a target cell, on its own side of any crack. */
export function cellAtCentre(placement: Placement, cell: number): number {
  const { source, target, backgroundCell, faceNormals } = placement,
    locator = locatorOf(source);
  const v = cornerOnFace(placement, cell);
  cellCentre(target, cell, centre);
  if (v >= 0) {
    const found = locator.near(centre, 0, backgroundCell[v]);
    if (locator.distance === 0 || isStoppedByFace(placement, found, centre, 0, faceNormals!, 3 * v)) return found;
  }
  return locator.anywhere(centre, 0, backgroundCell[target.cells[(target.dim + 1) * cell]]);
}
