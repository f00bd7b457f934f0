import type { Dim } from '../mesh/mesh.js';
import { CurveWalker } from './curve-walker.js';
import { buildCurves, type Curves } from './curves.js';
import type { Features } from './features.js';
import { SheetWalker } from './sheet-walker.js';
import { buildSheets, type Sheets } from './sheets.js';
import { renumber } from './skin.js';
import type { Walker } from './walker.js';

/** The curves and surfaces through the vertices of one boundary. Elements and entities are numbered as in `Features`. */
export interface Geometry {
  dim: Dim;
  /** Three coordinates for each vertex of the boundary. */
  points: Float64Array;
  /** The mesh's number for each. */
  vertices: Int32Array;
  /** The facets in 2D, the ridges in 3D. */
  curves: Curves;
  /** The facets in 3D. */
  sheets?: Sheets;
}

export function buildGeometry(mesh: { dim: Dim; points: Float64Array }, features: Features): Geometry {
  const { dim } = mesh;
  const { facets, ridges } = features;
  const { points, vertices, lists } = renumber(mesh, [facets.nodes, ridges.nodes]);
  const corner = Uint8Array.from(vertices, (v) => features.corner[v]);
  if (dim === 2) return { dim, points, vertices, curves: buildCurves(points, lists[0], facets, corner) };
  const curves = buildCurves(points, lists[1], ridges, corner);
  return { dim, points, vertices, curves, sheets: buildSheets(points, lists[0], facets, curves, corner) };
}

/** Facets or ridges, as lines (`width` 2) or triangles. */
export type Part = Pick<Curves, 'nodes' | 'around' | 'entity' | 'curved'> & { width: number };

export function partOf({ curves, sheets }: Geometry, onRidge: boolean): Part {
  const { nodes, around, entity, curved } = onRidge || !sheets ? curves : sheets;
  return { nodes, around, entity, curved, width: onRidge || !sheets ? 2 : 3 };
}

export const walkerOf = ({ points, curves, sheets }: Geometry, onRidge: boolean): Walker =>
  onRidge || !sheets ? new CurveWalker(points, curves) : new SheetWalker(sheets);

/** The mean of an element's vertices. */
export function centreOf(points: Float64Array, { nodes, width }: Part, element: number, out: Float64Array): void {
  out.fill(0);
  for (let at = width * element; at < width * (element + 1); at++) {
    for (let i = 0; i < 3; i++) out[i] += points[3 * nodes[at] + i] / width;
  }
}
