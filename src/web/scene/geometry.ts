import type { Mesh } from '../../mesh/mesh.js';
import { INK, type Rgb, scalePosition, type ScaledColouring, UNDEFINED_VALUE } from '../../render/colours.js';
import type { SideLinks } from '../../render/sides.js';
import { type Cut, cutHeights, onSurface, outlines, type Surface, visibleSurface } from '../../render/surface.js';
import type { TagStyle } from '../../render/tags.js';
import { taggedSurface } from './parts.js';
import { NO_LEVEL } from './shaders.js';
import type { Viewpoint } from './viewpoint.js';

/** Corners as the shaders take them: those of triangles, then of lines, then dots. */
export interface Geometry {
  /** Six numbers a corner: the position rounded to floats, then what the rounding lost. */
  positions: Float32Array;
  paints: Uint8Array;
  levels: Float32Array;
  triangleCorners: number;
  lineCorners: number;
}

export interface Look {
  cut?: Cut;
  /** Shows the facets of this tag, and nothing else. */
  facetTag?: number;
  shown?: ScaledColouring;
  tags: TagStyle;
}

function countTriangles({ offsets }: Surface): number {
  let count = 0;
  for (let p = 0; p + 1 < offsets.length; p++) count += Math.max(0, offsets[p + 1] - offsets[p] - 2);
  return count;
}

/** Pairs of vertices with their colour: the tagged lines, and cells that are themselves lines. */
function lineSegments(
  surface: Surface,
  { lines, lineColours }: TagStyle,
  kept: (v: number) => boolean,
): [number, number, Rgb][] {
  const segments: [number, number, Rgb][] = [];
  for (let p = 0; p + 1 < surface.offsets.length; p++) {
    const at = surface.offsets[p];
    if (surface.offsets[p + 1] === at + 2) segments.push([surface.nodes[at], surface.nodes[at + 1], INK]);
  }
  if (!lines) return segments;
  const { offsets, nodes } = outlines(lines);
  lines.tags.forEach((tag, line) => {
    for (let k = offsets[line]; k + 1 < offsets[line + 1]; k++) {
      if (kept(nodes[k]) && kept(nodes[k + 1])) segments.push([nodes[k], nodes[k + 1], lineColours.get(tag)!]);
    }
  });
  return segments;
}

export function buildGeometry(mesh: Mesh, links: SideLinks | undefined, view: Viewpoint, look: Look): Geometry {
  const { cut, facetTag, shown, tags } = look;
  const surface = facetTag === undefined ? visibleSurface(mesh, cut, links) : taggedSurface(mesh, facetTag, cut, links);
  const { offsets, nodes, cells } = surface;
  const places = view.positionsOf(onSurface(surface, mesh.points, mesh.dim));
  const heights = cut && cutHeights(mesh, cut);
  const kept = (v: number): boolean => !heights || heights[v] <= 0;
  const segments = facetTag === undefined ? lineSegments(surface, tags, kept) : [];
  const cloudSize = mesh.cells.kinds.length > 0 ? 0 : mesh.points.length / mesh.dim;
  const dots = Int32Array.from({ length: cloudSize }, (_, v) => v).filter(kept);
  const nodal = shown?.at === 'vertex' && onSurface(surface, shown.values).map((u) => scalePosition(shown.scale, u));

  const triangleCorners = 3 * countTriangles(surface);
  const corners = triangleCorners + 2 * segments.length + dots.length;
  const positions = new Float32Array(6 * corners);
  const paints = new Uint8Array(4 * corners);
  const levels = new Float32Array(corners);
  let corner = 0;
  const add = (v: number, colour: Rgb, level: number, edgeBits = 0): void => {
    for (let i = 0; i < 3; i++) {
      positions[6 * corner + i] = places[3 * v + i];
      positions[6 * corner + 3 + i] = places[3 * v + i] - positions[6 * corner + i];
      paints[4 * corner + i] = colour[i];
    }
    paints[4 * corner + 3] = edgeBits;
    levels[corner++] = Number.isNaN(level) ? NO_LEVEL : level;
  };

  for (let p = 0; p + 1 < offsets.length; p++) {
    const colour = shown ? UNDEFINED_VALUE : tags.fill(surface, p);
    const level = shown?.at === 'cell' ? scalePosition(shown.scale, shown.values[cells[p]]) : NaN;
    for (let first = offsets[p], k = first + 1; k + 1 < offsets[p + 1]; k++) {
      const edgeBits = 1 | (k + 2 === offsets[p + 1] ? 2 : 0) | (k === first + 1 ? 4 : 0);
      for (let i = 0; i < 3; i++) {
        const v = nodes[i === 0 ? first : k + i - 1];
        add(v, colour, nodal ? nodal[v] : level, edgeBits);
      }
    }
  }
  for (const [a, b, colour] of segments) for (const v of [a, b]) add(v, colour, NaN);
  for (const v of dots) add(v, INK, nodal ? nodal[v] : NaN);
  return { positions, paints, levels, triangleCorners, lineCorners: 2 * segments.length };
}
