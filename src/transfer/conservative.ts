import type { Context } from '../context.js';
import { mapFields } from '../mesh/fields.js';
import type { Fields, SimplexMesh } from '../mesh/mesh.js';
import { cellVolume } from '../mesh/simplex.js';
import { distinctTags, Sums, totalsByTag } from '../mesh/sizes.js';
import { quote } from '../words.js';
import { CellAverages, nearestOfRegion } from './cell-averages.js';
import { Intersector } from './intersector.js';
import { lumpMesh } from './lumped-mesh.js';
import { NodalProjection, setHatProducts } from './nodal-projection.js';
import type { Placement } from './placement.js';

/** Domains that differ by less than this share of their volume are the same. */
const SAME_DOMAIN = 1e-10;
/** Tags name the same regions if at least this share of each target region lies in the source's. */
const SAME_REGION = 0.6;
const PROGRESS_STEP = 1 << 16;

/** Carries nodal and cell fields by intersecting the cells of the two meshes. */
export function transferConservatively(
  placement: Placement,
  fields: Fields,
  cellFields: Fields,
  context: Context,
): { fields: Fields; cellFields: Fields } {
  const { source, target } = placement,
    count = target.cellTags.length;
  const seeds = target.cellTags.map((_, cell) => placement.hostOfCell(cell));
  const byRegion = regionsMatch(placement, seeds, context);
  const averages = new CellAverages(cellFields, count);
  const lumped = fields.size > 0 ? lumpMesh(target, byRegion) : undefined;
  const projections = new Map(
    [...fields].map(([name, field]) => [name, new NodalProjection(placement, lumped!, field)]),
  );
  const nodal = [...projections.values()],
    products = new Float64Array(16),
    common = new Sums(1);

  let cell = 0;
  const take = (sourceCell: number, volume: number): void => {
    if (byRegion && source.cellTags[sourceCell] !== target.cellTags[cell]) return;
    averages.add(sourceCell, volume);
    common.add(0, volume);
  };
  const intersector = new Intersector(placement, nodal.length > 0, (overlap) => {
    take(overlap.sourceCell, overlap.volume);
    if (nodal.length > 0) setHatProducts(target.dim + 1, overlap, products);
    for (const projection of nodal) projection.add(cell, overlap, products);
  });
  for (; cell < count; cell++) {
    if (cell % PROGRESS_STEP === 0) context.progress('transfer', cell / count);
    if (!isUnchanged(placement, cell, seeds[cell])) intersector.intersect(cell, seeds[cell]);
    else if (volumeOf(source, seeds[cell]) > 0) take(seeds[cell], volumeOf(source, seeds[cell]));
    if (averages.isEmpty)
      averages.add(byRegion ? nearestOfRegion(source, seeds[cell], target.cellTags[cell]) : seeds[cell], 1);
    averages.finish(cell);
    for (const projection of nodal) projection.finishCell(cell);
  }
  warnOfOtherDomain(placement, common.get(0), byRegion, context);
  return {
    fields: mapFields(fields, (_, name) => solve(projections.get(name)!, name, context)),
    cellFields: averages.result,
  };
}

function solve(projection: NodalProjection, name: string, context: Context): Float64Array {
  const { values, smoothed } = projection.solve();
  if (smoothed) {
    context.warn(
      'tensor-smoothed',
      `Field ${quote(name)} could keep its integral and stay positive definite only as local means, which smooth it.`,
    );
  }
  return values;
}

const volumeOf = ({ dim, points, cells }: SimplexMesh, cell: number): number =>
  Math.abs(cellVolume(dim, points, cells, cell));

function isUnchanged({ source, target, twins }: Placement, cell: number, seed: number): boolean {
  const corners = target.dim + 1;
  let shared = 0;
  for (let i = 0; i < corners; i++) {
    for (let a = 0; a < corners; a++)
      if (twins[target.cells[corners * cell + i]] === source.cells[corners * seed + a]) shared++;
  }
  return shared === corners;
}

/** Whether both meshes have several regions, with the same tags in much the same places. */
function regionsMatch({ source, target }: Placement, seeds: Int32Array, context: Context): boolean {
  const [ours, theirs] = [distinctTags(target.cellTags), distinctTags(source.cellTags)];
  if (ours.length < 2 || theirs.length < 2) return false;
  const { cellTags } = target;
  const margins = totalsByTag(
    cellTags,
    (cell) => volumeOf(target, cell) * (+(source.cellTags[seeds[cell]] === cellTags[cell]) - SAME_REGION),
  );
  if (ours.join() === theirs.join() && [...margins.values()].every((margin) => margin >= 0)) return true;
  context.warn(
    'regions-differ',
    'The cell tags of the two meshes do not mark the same regions, so integrals are kept over the whole, not region by region.',
  );
  return false;
}

function warnOfOtherDomain({ source, target }: Placement, common: number, byRegion: boolean, context: Context): void {
  const [lost, gained] = [source, target].map((mesh) => {
    const total = new Sums(1);
    for (let cell = 0; cell < mesh.cellTags.length; cell++) total.add(0, volumeOf(mesh, cell));
    return Math.max(0, 1 - common / total.get(0));
  });
  if (Math.max(lost, gained) <= SAME_DOMAIN) return;
  const percent = (share: number): string => `${share > SAME_DOMAIN ? Number((100 * share).toPrecision(2)) : 0}%`;
  context.warn(
    'domains-differ',
    `${percent(lost)} of the old mesh lies outside the new one, and ${percent(gained)} of the new mesh outside the old one` +
      `${byRegion ? ', region by region' : ''}. Integrals are kept over the part in common; the rest takes the values beside it.`,
  );
}
