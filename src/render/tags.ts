import { ELEMENT_KINDS, type Elements } from '../mesh/elements.js';
import type { Mesh } from '../mesh/mesh.js';
import { PLAIN, type Rgb, tagColours } from './colours.js';
import { isSolid, type Surface } from './surface.js';

export interface TagKey {
  label: string;
  colour: Rgb;
  shape: 'line' | 'area';
}

/** How a mesh's tags are shown, the same in pictures and in the viewer. */
export interface TagStyle {
  /** The tagged lines: facets in 2D and on a surface, edges of a solid. */
  lines?: Elements;
  lineColours: Map<number, Rgb>;
  /** The colour of a polygon where no values are shown. */
  fill(surface: Surface, polygon: number): Rgb;
  lineKeys: TagKey[];
  areaKeys: TagKey[];
}

function keys(noun: string, shape: TagKey['shape'], colours: Map<number, Rgb>, names?: Map<number, string>): TagKey[] {
  return Array.from(colours, ([tag, colour]) => {
    const name = names?.get(tag);
    return { label: name ? `${name} (${tag})` : `${noun} ${tag}`, colour, shape };
  });
}

/** A tag has one colour in all the meshes of `family`. */
export function tagStyle(mesh: Mesh, family = [mesh]): TagStyle {
  const coloursOf = (part: 'cells' | 'facets' | 'edges', paleness: number): Map<number, Rgb> =>
    tagColours(
      family.flatMap((member) => [...new Set(member[part]?.tags)]),
      paleness,
    );
  const facetsAreFaces = isSolid(mesh) || mesh.facets.kinds.some((kind) => ELEMENT_KINDS[kind].dim === 2);
  const lines = facetsAreFaces ? mesh.edges : mesh.facets;
  const lineColours = coloursOf(facetsAreFaces ? 'edges' : 'facets', 0);
  const faceColours = facetsAreFaces ? coloursOf('facets', 0.5) : new Map<number, Rgb>();
  const regionColours = coloursOf('cells', 0.78);
  if (regionColours.size === 1) regionColours.clear();
  return {
    lines,
    lineColours,
    fill({ cells, facets }, polygon) {
      const ofFacet = facets[polygon] < 0 ? undefined : faceColours.get(mesh.facets.tags[facets[polygon]]);
      return ofFacet ?? (cells[polygon] < 0 ? undefined : regionColours.get(mesh.cells.tags[cells[polygon]])) ?? PLAIN;
    },
    lineKeys: facetsAreFaces
      ? keys('edge', 'line', lineColours, mesh.edgeTagNames)
      : keys('facet', 'line', lineColours, mesh.facetTagNames),
    areaKeys: [
      ...keys('facet', 'area', faceColours, mesh.facetTagNames),
      ...keys('region', 'area', regionColours, mesh.cellTagNames),
    ],
  };
}
