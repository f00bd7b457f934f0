import { elementsAroundVertices } from '../../mesh/adjacency.js';
import type { Patches } from './patches.js';
import {
  facetOf,
  findSide,
  otherSideAt,
  positionIn,
  sideEnd,
  sideStart,
  type TriangleSurface,
  walkFan,
} from '../topology.js';
import type { Grouping } from './tolerances.js';
import { addScaled, angle, between } from '../../math/vectors.js';

/** An apex holds this many times the angle defect of any neighbour. */
const APEX_CONTRAST = 4;

/** Gives every side on the same edge as `first` this value. */
export function markEdge(ring: Int32Array, first: number, marks: Int32Array, value: number): void {
  if (first < 0) return;
  marks[first] = value;
  for (let side = ring[first]; side !== first; side = ring[side]) marks[side] = value;
}

/** The given lines, then the other edges where patches end. `ridgeOf` holds the lines' sides and gets the others. */
export function collectRidges(
  surface: TriangleSurface,
  opposite: Int32Array,
  lines: Int32Array,
  ridgeOf: Int32Array,
): Int32Array {
  const { nodes, ring } = surface;
  const ridges = Array.from(lines);
  for (let side = 0; side < nodes.length; side++) {
    if (opposite[side] >= 0 || ridgeOf[side] >= 0) continue;
    markEdge(ring, side, ridgeOf, ridges.length / 2);
    ridges.push(nodes[sideStart(side)], nodes[sideEnd(side)]);
  }
  return Int32Array.from(ridges);
}

/** Marks the vertices whose facets are neither one closed fan nor fans that each reach from one ridge to the other. */
export function markPinches(
  surface: TriangleSurface,
  opposite: Int32Array,
  ridges: Int32Array,
  ridgeOf: Int32Array,
  corner: Uint8Array,
): void {
  const { nodes, around, ring } = surface;
  const ridgesAround = elementsAroundVertices(ridges, 2, corner.length);
  const fan: number[] = [];
  for (let v = 0; v < corner.length; v++) {
    let unvisited = around.starts[v + 1] - around.starts[v];
    if (unvisited === 0) continue;
    if (ridgesAround.starts[v] === ridgesAround.starts[v + 1]) {
      walkFan(nodes, opposite, firstSideAt(surface, v), v, fan);
      unvisited -= fan.length;
    } else {
      const ridge = ridgesAround.items[ridgesAround.starts[v]];
      const first = findSide(surface, ridges[2 * ridge], ridges[2 * ridge + 1]);
      for (let side = first; side >= 0; side = ring[side] === first ? -1 : ring[side]) {
        if (ridgeOf[walkFan(nodes, opposite, side, v, fan)] === ridge) corner[v] = 1;
        unvisited -= fan.length;
      }
    }
    if (unvisited !== 0) corner[v] = 1;
  }
}

function firstSideAt({ nodes, around }: TriangleSurface, v: number): number {
  const facet = around.items[around.starts[v]];
  return sideStart(3 * facet + positionIn(nodes, 3, facet, v));
}

/** Marks the tips of cones, whose edges can all be blunter than the feature angle. */
export function markApexes(surface: TriangleSurface, patches: Patches, featureAngle: number, corner: Uint8Array): void {
  const { points, nodes, around } = surface;
  const defects = new Float64Array(corner.length),
    slopes = new Float64Array(corner.length);
  const fan: number[] = [];
  const work = new Float64Array(9);
  for (let v = 0; v < corner.length; v++) {
    if (around.starts[v] === around.starts[v + 1] || !patches.curved[patches.entity[around.items[around.starts[v]]]])
      continue;
    if (walkFan(nodes, patches.opposite, firstSideAt(surface, v), v, fan) >= 0) continue;
    let defect = 2 * Math.PI;
    work.fill(0);
    for (const side of fan) {
      between(points, v, nodes[side], work, 0);
      between(points, v, nodes[otherSideAt(nodes, side, v)], work, 3);
      const opening = angle(work, 0, work, 3);
      defect -= opening;
      addScaled(work, 6, nodes[sideStart(side)] === v ? opening : -opening, patches.normals, 3 * facetOf(side));
    }
    defects[v] = Math.abs(defect);
    for (const side of fan) {
      const slope = angle(work, 6, patches.normals, 3 * facetOf(side));
      slopes[v] = Math.max(slopes[v], nodes[sideStart(side)] === v ? slope : Math.PI - slope);
    }
  }
  // The defect of a cone over whose tip a path turns by the feature angle.
  const leastDefect = 2 * Math.PI * (1 - Math.cos(featureAngle / 2));
  for (let v = 0; v < corner.length; v++) {
    if (defects[v] <= leastDefect) continue;
    walkFan(nodes, patches.opposite, firstSideAt(surface, v), v, fan);
    const standsOut = fan.every((side) => defects[v] > APEX_CONTRAST * defects[nodes[side]]);
    if (standsOut || slopes[v] > featureAngle) corner[v] = 1;
  }
}

/** A model edge of one line between two curved patches, as in a jagged border between tags, curves with them. */
export function markLinesOnCurves(
  surface: TriangleSurface,
  { entity, curved }: Grouping,
  ridges: Int32Array,
  edges: Grouping,
): void {
  const lines = new Int32Array(edges.curved.length);
  for (const edge of edges.entity) lines[edge]++;
  edges.entity.forEach((edge, ridge) => {
    const side = lines[edge] === 1 ? findSide(surface, ridges[2 * ridge], ridges[2 * ridge + 1]) : -1;
    if (side < 0) return;
    const other = surface.ring[side];
    if (other === side || surface.ring[other] !== side) return;

    edges.curved[edge] = curved[entity[facetOf(side)]] & curved[entity[facetOf(other)]];
  });
}
