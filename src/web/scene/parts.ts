// The parts of a mesh that the viewer can single out: a tagged surface, and the wall layer.
import { ELEMENT_KINDS, noElements } from '../../mesh/elements.js';
import type { Mesh } from '../../mesh/mesh.js';
import { PLAIN, tagColours } from '../../render/colours.js';
import type { SideLinks } from '../../render/sides.js';
import { type Cut, type Surface, visibleSurface } from '../../render/surface.js';
import type { TagStyle } from '../../render/tags.js';

function withFacetTag(whole: Surface, tags: Int32Array, tag: number): Surface {
  const part = { offsets: [0], nodes: [] as number[], cells: [] as number[], facets: [] as number[] };
  for (let p = 0; p < whole.facets.length; p++) {
    if (tags[whole.facets[p]] !== tag) continue;
    for (let k = whole.offsets[p]; k < whole.offsets[p + 1]; k++) part.nodes.push(whole.nodes[k]);
    part.offsets.push(part.nodes.length);
    part.cells.push(whole.cells[p]);
    part.facets.push(whole.facets[p]);
  }
  return { ...part, crossings: whole.crossings };
}

/** The facets of one tag. Those inside a solid are not on its visible surface, so they are drawn without their cells. */
export function taggedSurface(mesh: Mesh, tag: number, cut?: Cut, links?: SideLinks): Surface {
  const outer = withFacetTag(visibleSurface(mesh, cut, links), mesh.facets.tags, tag);
  if (outer.cells.length > 0) return outer;
  return withFacetTag(visibleSurface({ ...mesh, cells: noElements() }, cut), mesh.facets.tags, tag);
}

const coordinatesOf = ({ dim, points }: Mesh, vertices: Iterable<number>): Float64Array =>
  Float64Array.from([...vertices].flatMap((v) => [...points.subarray(dim * v, dim * (v + 1))]));

export function pointsOfTag(mesh: Mesh, tag: number): Float64Array {
  const { tags, offsets, nodes } = mesh.facets;
  const vertices = new Set<number>();
  tags.forEach((own, f) => own === tag && nodes.subarray(offsets[f], offsets[f + 1]).forEach((v) => vertices.add(v)));
  return coordinatesOf(mesh, vertices);
}

/** The corners of the quadrilateral with the shortest side, which in a layered 2D mesh lies on a wall. */
export function thinnestLayerCell(mesh: Mesh): Float64Array | undefined {
  const { dim, points, cells } = mesh;
  let [thinnest, least] = [-1, Infinity];
  for (let cell = 0; dim === 2 && cell < cells.kinds.length; cell++) {
    if (ELEMENT_KINDS[cells.kinds[cell]].linear !== 'quadrilateral') continue;
    for (let k = 0, first = cells.offsets[cell]; k < 4; k++) {
      const [a, b] = [2 * cells.nodes[first + k], 2 * cells.nodes[first + ((k + 1) % 4)]];
      const length = Math.hypot(points[a] - points[b], points[a + 1] - points[b + 1]);
      if (length < least) [thinnest, least] = [cell, length];
    }
  }
  return thinnest < 0 ? undefined : coordinatesOf(mesh, cells.nodes.subarray(cells.offsets[thinnest]).subarray(0, 4));
}

/** Colours cells by their kind, which sets a layer's quadrilaterals or prisms apart from the simplices. */
export function kindStyle({ cells }: Mesh, family: Mesh[], tags: TagStyle): TagStyle {
  const colours = tagColours(
    family.flatMap((member) => [...new Set(member.cells.kinds)]),
    0.6,
  );
  return {
    ...tags,
    fill: (surface, polygon) => colours.get(cells.kinds[surface.cells[polygon]]) ?? PLAIN,
    areaKeys: Array.from(colours, ([kind, colour]) => ({ label: ELEMENT_KINDS[kind].name, colour, shape: 'area' })),
  };
}
