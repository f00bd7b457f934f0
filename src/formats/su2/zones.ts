// The zones of an SU2 file are meshes of their own. Here they are one mesh, with a cell tag for each zone.
import type { FormatSection, Mesh } from '../../mesh/mesh.js';
import { vertexCount } from '../../mesh/mesh.js';
import type { Context } from '../../runtime/context.js';
import type { StoredDataset } from '../format.js';
import { elementsBy, selectElements } from '../parts.js';
import { withPoints } from '../reduce.js';

export const SU2 = 'su2';

/** Says that the cell tags are zones, so that they are written as such. */
export const ZONES: FormatSection = { format: SU2, name: 'NZONE', text: '' };

export const hasZones = ({ sections = [] }: Mesh): boolean =>
  sections.some(({ format, name }) => format === SU2 && name === ZONES.name);

export function zonesOf(dataset: StoredDataset, context: Context): StoredDataset[] {
  const { mesh } = dataset;
  if (!hasZones(mesh) || mesh.cells.kinds.length === 0) return [dataset];
  const { offsets, nodes, tags } = mesh.facets;
  return [...elementsBy(mesh.cells.tags).values()].map((chosen) => {
    const cells = selectElements(mesh.cells, chosen);
    const used = new Uint8Array(vertexCount(mesh));
    for (const node of cells.nodes) used[node] = 1;
    const own = tags.map((_, e) => e).filter((e) => nodes.subarray(offsets[e], offsets[e + 1]).every((v) => used[v]));
    const zone = { ...dataset, mesh: { ...mesh, cells, facets: selectElements(mesh.facets, own) } };
    return { ...zone, ...withPoints(zone, used, context) };
  });
}
