import { noElements } from '../../mesh/elements.js';
import { type Dataset, vertexCount } from '../../mesh/mesh.js';
import { prepare, toMesh } from '../../mesh/prepare.js';
import type { Context } from '../../runtime/context.js';
import type { Feature } from '../format.js';
import { MARKS, TAG_GROUPS, VERTEX_LISTS } from '../losses.js';
import { storedCellDim } from '../parts.js';
import { asLinear, withPoints } from '../reduce.js';
import { turnedFacets } from '../sides.js';

/** What none of the formats for surfaces holds. */
export const SURFACES_LACK: Feature[] = [
  'facets',
  'facetTagNames',
  'edges',
  'edgeTagNames',
  ...TAG_GROUPS,
  ...VERTEX_LISTS,
  ...MARKS,
];

/** Of a volume, the facets are what is written. */
export const facetsOfVolume = ({ mesh }: Dataset): Feature[] =>
  storedCellDim(mesh) === 3 ? ['facets', 'facetTagNames'] : [];

/** Linear faces. Of a volume they are its boundary, facing out, and the facets inside it. */
export function asSurface(given: Dataset, context: Context): Dataset {
  const dataset = asLinear(given, context);
  if (storedCellDim(dataset.mesh) < 3) return dataset;
  context.warn(
    'surface-only',
    'The format holds no volumes, so the boundary is written, without the cells and their fields.',
  );
  const { mesh: simplices, fields } = prepare({ ...dataset, cellFields: new Map() }, context);
  const volume = toMesh(simplices, dataset.mesh);
  const cells = turnedFacets(volume, true);
  const used = new Uint8Array(vertexCount(volume));
  for (const node of cells.nodes) used[node] = 1;
  const mesh = {
    dim: volume.dim,
    points: volume.points,
    cells,
    facets: noElements(),
    cellTagNames: volume.facetTagNames,
  };
  return withPoints({ mesh, fields, cellFields: new Map() }, used, context);
}
