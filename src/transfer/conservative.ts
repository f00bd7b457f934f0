// Conservative transfer by local supermeshing (Farrell and Maddison, 2011): each target cell is cut against the source
// cells that it overlaps, and the integrals over the pieces are exact.
import type { Context } from '../runtime/context.js';
import { mapFields } from '../mesh/fields.js';
import type { Fields, SimplexMesh } from '../mesh/mesh.js';
import { cellVolume } from '../mesh/simplex.js';
import { distinctTags, Sums, totalsByTag } from '../mesh/sizes.js';
import { forJobs, jobArray, rangeCount } from '../runtime/tasks.js';
import { quote } from '../words.js';
import { interpolateLinearly } from './interpolate.js';
import { lumpMesh } from './lumped-mesh.js';
import { NodalProjection } from './nodal-projection.js';
import { overlapTask, seedTask } from './overlaps.js';
import type { Placement } from './placement.js';

/** Domains that differ by less than this share of their volume differ by round-off. */
const SAME_DOMAIN = 1e-10;
/** Tags name the same regions if this share of each target region lies in the source's: a clear majority. */
const SAME_REGION = 0.6;
/** Residuals are gathered in up to this many batches, so that they are never all held at once. */
const MOST_BATCHES = 6;
/** A batch still needs enough jobs to keep all threads busy to its end. */
const LEAST_JOBS_PER_THREAD = 8;

/** Carries nodal and cell fields by intersecting the cells of the two meshes. */
export function transferConservatively(
  placement: Placement,
  { fields, sampled, fixed }: { fields: Fields; sampled: Placement; fixed?: Uint8Array },
  cellFields: Fields,
  context: Context,
): { fields: Fields; cellFields: Fields } {
  const count = placement.target.cellTags.length,
    ranges = rangeCount(count);
  const seeds = jobArray(context, Int32Array, count);
  context.runTasks(seedTask, { placement, seeds }, ranges);
  const byRegion = regionsMatch(placement, seeds, context);
  const nodal = [...mapFields(fields, ({ values }) => forJobs(context, values)).values()].map((field) => ({
    field,
    interpolant: interpolateLinearly(sampled, field, context),
  }));
  const averages = mapFields(cellFields, ({ width }) => jobArray(context, Float64Array, width * count));
  const sources = mapFields(cellFields, ({ values }) => forJobs(context, values));
  const lumped = nodal.length > 0 ? lumpMesh(placement.target, byRegion) : undefined;
  const projections = nodal.map((field) => new NodalProjection(placement, lumped!, field, fixed));

  const common = new Sums(1),
    batch = Math.max(LEAST_JOBS_PER_THREAD * context.threads, Math.ceil(ranges / MOST_BATCHES));
  for (let firstRange = 0; firstRange < ranges; firstRange += batch) {
    context.progress('transfer', firstRange / ranges);
    const jobs = { placement, seeds, byRegion, nodal, cellFields: sources, averages, firstRange };
    for (const part of context.runTasks(overlapTask, jobs, Math.min(batch, ranges - firstRange))) {
      common.add(0, part.common);
      projections.forEach((projection, f) => projection.add(part.residuals[f]));
    }
  }
  warnOfOtherDomain(placement, common.get(0), byRegion, context);
  return { fields: mapFields(fields, (_, name) => solve(projections.shift()!, name, context)), cellFields: averages };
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
