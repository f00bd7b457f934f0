// Decides which walls get a layer, and with what heights.
import { InputError } from '../../errors.js';
import { type Mesh } from '../../mesh/mesh.js';
import type { ClassifiedMesh } from '../../geometry/classified-mesh.js';
import { type TagName, tagsNamed } from '../../mesh/tags.js';
import { quote } from '../../words.js';
import { measureColumns } from './columns.js';
import { columnAt, type FoundLayers } from './find.js';
import { blended, geometricHeights, type Heights, rowsToReach, thicknessOf } from './heights.js';
import type { Place } from './place.js';
import { vertexAreas, type Wall, wallOf } from './wall.js';

export const DEFAULT_GROWTH = 1.2;
/** A new layer ends where its rows are this high for the width of the wall's facets. */
const LAST_ROW_ASPECT = 0.5;
/** Unless told how many rows to have, a layer takes no more than this share of the vertices, and has at least a few. */
const NEW_LAYER = { share: 0.6, leastRows: 3, mostRows: 100 };

export interface WallSpacing {
  tag: TagName;
  height: number;
  growth?: number;
  count?: number;
}

/** The heights at a place of the input's wall, where the new wall's edges are `spacing` long. */
export type HeightRule = (place: Place, spacing: number) => Heights;

/** The layers to have, on the input's walls. */
export interface LayerDesign {
  wall: Wall;
  /** The input's vertices up the column on each vertex of the wall, and their heights. */
  columns: number[][];
  heights: Heights[];
  /** For each facet of the wall: its tag, and whether its layer is of quadrilaterals or prisms. */
  tags: Int32Array;
  whole: Uint8Array;
  /** For each facet of the wall: the tag of its layer's cells, where that is not the tag of the cells above them. */
  regions: (number | undefined)[];
  heightsAt: HeightRule;
  /** The vertices that the columns may take in all. By default the walls keep their share. */
  budget?: number;
  /** Hessians along the wall that follow from its shape alone. They are added to the fields'. */
  shapeHessians?: Float64Array;
  /** Tells `heightsAt` the spacing that those alone ask for, so that a shock on the wall makes no dent in the layer. */
  evenTop?: boolean;
  /** Off where the heights are only there to make the cells regular, so that lower ones need no warning. */
  heightsMatter?: boolean;
  /** The fields make no edge shorter than this share of what those alone would. */
  leastSpacing?: number;
  /** How much longer a leaning column may be, to keep its heights over the wall. */
  mostStretch?: number;
}

/** The input's layers, and its boundary, on whose facets they are counted. */
export interface InputLayers extends FoundLayers {
  boundary: Wall;
  /** For each facet of the boundary: 1 if the cell on it is frozen. */
  held: Uint8Array;
  /** For each facet of the boundary whose layer is a region of its own: that region's tag. */
  regions: Map<number, number>;
}

/** The walls that have one of these tags, or a layer if `all`, with the columns that they have. */
export function describeWalls(
  { mesh, features }: ClassifiedMesh,
  found: InputLayers,
  tags: number[],
  all: boolean,
): LayerDesign | undefined {
  const { facets } = found.boundary,
    { entity } = features.facets;
  const layered = new Set(facets.filter((_, k) => all && found.rows[k] > 0).map((facet) => entity[facet]));
  const split = new Set(facets.filter((_, k) => found.rows[k] > 0 && !found.whole[k]).map((facet) => entity[facet]));
  const chosen = facets.filter(
    (facet, k) => !found.held[k] && (layered.has(entity[facet]) || tags.includes(mesh.facetTags[facet])),
  );
  if (chosen.length === 0) return undefined;
  const wall = wallOf(mesh, chosen);
  const columns = Array.from(wall.vertices, (foot) => columnAt(found, foot));
  const heights = measureColumns(wall, mesh, columns);
  return {
    wall,
    columns,
    heights,
    tags: chosen.map((facet) => mesh.facetTags[facet]),
    whole: Uint8Array.from(chosen, (facet) => +!split.has(entity[facet])),
    regions: Array.from(chosen, (facet) => found.regions.get(facet)),
    heightsAt: ({ corners, weights }) =>
      blended(
        Array.from(corners, (v) => heights[v]),
        weights,
      ),
  };
}

/** The tags that `wallSpacing` names. Each must be on the outer boundary, and named once. */
export function spacedTags(
  given: Mesh,
  { mesh }: ClassifiedMesh,
  { boundary }: InputLayers,
  spacings: WallSpacing[],
): number[] {
  const tags = tagsNamed(
    'wallSpacing',
    spacings.map(({ tag }) => tag),
    mesh.facetTags,
    given.facetTagNames,
  );
  tags.forEach((tag, k) => {
    const refuse = (why: string): never => {
      throw new InputError('invalid-option', `Option \`wallSpacing\` names tag ${quote(spacings[k].tag)}${why}.`);
    };
    const count = (facets: Iterable<number>): number =>
      [...facets].filter((facet) => mesh.facetTags[facet] === tag).length;
    if (tags.indexOf(tag) < k) refuse(' twice');
    if (count(boundary.facets) < count(mesh.facetTags.keys()))
      refuse(', which has facets inside the domain. A layer stands on the outer boundary');
  });
  return tags;
}

/** Gives the walls of these tags their stated heights, within a budget of vertices for the whole mesh. */
export function withSpacings(
  design: LayerDesign,
  tags: number[],
  spacings: WallSpacing[],
  vertices: number,
): LayerDesign {
  const { wall } = design,
    areas = vertexAreas(wall);
  const affordable = Math.floor((NEW_LAYER.share * vertices) / wall.vertices.length) - 1;
  const stated = new Map(
    spacings.map(({ height, growth = DEFAULT_GROWTH, count }, k) => {
      const own = [...new Set(wall.nodes.filter((_, at) => design.tags[Math.floor(at / wall.dim)] === tags[k]))];
      const width = (own.reduce((sum, v) => sum + areas[v], 0) / own.length) ** (1 / (wall.dim - 1));
      const thickness = own.map((v) => thicknessOf(design.heights[v])).sort((a, b) => a - b)[own.length >> 1];
      // A layer that is there keeps its thickness.
      const rows =
        thickness > 0 ? rowsToFill(height, growth, thickness) : rowsToReach(height, LAST_ROW_ASPECT * width, growth);
      const usual = Math.min(
        rows,
        NEW_LAYER.mostRows,
        Math.max(NEW_LAYER.leastRows, affordable, thickness > 0 ? design.heights[own[0]].length : 0),
      );
      return [tags[k], geometricHeights(height, growth, count ?? usual)];
    }),
  );
  return {
    ...design,
    heightsMatter: spacings.length > 0 || design.heightsMatter,
    heightsAt: (place, spacing) => stated.get(design.tags[place.facet]) ?? design.heightsAt(place, spacing),
  };
}

const rowsToFill = (first: number, growth: number, thickness: number): number =>
  Math.max(
    1,
    Math.round(growth > 1 ? Math.log1p(((growth - 1) * thickness) / first) / Math.log(growth) : thickness / first),
  );
