// Conservative transfer by local supermeshing (Farrell and Maddison, 2011): each target cell is cut against the source
// cells that it overlaps, and the integrals over the pieces are exact.
import { type Axis, radiiAbout } from '../mesh/axisymmetric.js';
import { mapFields } from '../mesh/fields.js';
import type { Field, Fields, SimplexMesh } from '../mesh/mesh.js';
import { cellVolume, SIMPLEX_EDGES } from '../mesh/simplex.js';
import { distinctTags, Sums, totalsByTag } from '../mesh/sizes.js';
import type { Context } from '../runtime/context.js';
import { forJobs, jobArray, rangeCount } from '../runtime/tasks.js';
import { quote } from '../words.js';
import type { Interpolated } from './cell-residuals.js';
import { type LumpedMesh, lumpMesh } from './lumped-mesh.js';
import type { NodalField } from './nodal-field.js';
import { NodalProjection } from './nodal-projection.js';
import { overlapTask, seedTask } from './overlaps.js';
import { equalise } from './periodic-values.js';
import type { Placement } from './placement.js';
import { midEdgeExcess, type SplitMesh } from './quadratic-cells.js';
import { forNodesAmid, meanOf } from './quadratic-nodes.js';

/** Domains that differ by less than this share of their volume differ by round-off. */
const SAME_DOMAIN = 1e-10;
/** Tags name the same regions if this share of each target region lies in the source's: a clear majority. */
const SAME_REGION = 0.6;
/** Residuals are gathered in up to this many batches, so that they are never all held at once. */
const MOST_BATCHES = 6;
/** A batch still needs enough jobs to keep all threads busy to its end. */
const LEAST_JOBS_PER_THREAD = 8;

export interface ConservativeSetting {
  placement: Placement;
  axis?: Axis;
  /** Set for each mesh that has quadratic cells. */
  quadraticSource?: SplitMesh;
  quadraticTarget?: SplitMesh;
}

/** Carries nodal and cell fields by intersecting the cells of the two meshes. */
export function transferConservatively(
  setting: ConservativeSetting,
  nodalFields: NodalField[],
  cellFields: Fields,
  context: Context,
): { nodal: Float64Array[]; cellFields: Fields } {
  const { placement, axis } = setting,
    { source, target } = placement;
  const count = target.cellTags.length,
    ranges = rangeCount(count);
  const seeds = jobArray(context, Int32Array, count);
  context.runTasks(seedTask, { placement, seeds }, ranges);
  const byRegion = regionsMatch(placement, seeds, context);
  const nodal = nodalFields.map((field) => forOverlaps(setting, field, context));
  const averages = mapFields(cellFields, ({ width }) => jobArray(context, Float64Array, width * count));
  const sources = mapFields(cellFields, ({ values }) => forJobs(context, values));
  const radii = axis && forJobs(context, radiiAbout(axis, source));
  const lumped = new Map<Int32Array | undefined, LumpedMesh>();
  const projections = nodalFields.map((field) => {
    const { firstPartner } = field;
    if (!lumped.has(firstPartner))
      lumped.set(firstPartner, lumpMesh(target, byRegion, axis && radiiAbout(axis, target), firstPartner));
    return new NodalProjection(lumped.get(firstPartner)!, field);
  });

  const common = new Sums(1),
    batch = Math.max(LEAST_JOBS_PER_THREAD * context.threads, Math.ceil(ranges / MOST_BATCHES));
  for (let firstRange = 0; firstRange < ranges; firstRange += batch) {
    context.progress('transfer', firstRange / ranges);
    const jobs = { placement, seeds, byRegion, nodal, cellFields: sources, averages, radii, firstRange };
    for (const part of context.runTasks(overlapTask, jobs, Math.min(batch, ranges - firstRange))) {
      common.add(0, part.common);
      projections.forEach((projection, f) => projection.add(part.residuals[f]));
    }
  }
  warnOfOtherDomain(placement, common.get(0), byRegion, context);
  return {
    nodal: nodalFields.map((field) => solve(setting, projections.shift()!, field, context)),
    cellFields: averages,
  };
}

/**
 * Whether the target's other nodes keep their offset from the mean of their corners. Otherwise they take that mean, which
 * stays within the bounds and the physical states.
 */
const staysQuadratic = ({ quadraticSource }: ConservativeSetting, { kind }: NodalField): boolean =>
  quadraticSource !== undefined && kind === 'plain';

function forOverlaps(setting: ConservativeSetting, nodal: NodalField, context: Context): Interpolated {
  const { quadraticSource, quadraticTarget } = setting,
    { width, values, tensor } = nodal.field;
  const excessOn = (split: SplitMesh, field: Field): Float64Array => {
    const edges = (SIMPLEX_EDGES[split.mesh.dim].length / 2) * split.mesh.cellTags.length;
    return midEdgeExcess(split, field, jobArray(context, Float64Array, width * edges));
  };
  return {
    field: { width, values: forJobs(context, values), tensor },
    interpolant: forJobs(context, nodal.interpolant),
    sourceExcess: quadraticSource && excessOn(quadraticSource, nodal.field),
    targetExcess:
      quadraticTarget && staysQuadratic(setting, nodal)
        ? excessOn(quadraticTarget, { width, values: nodal.interpolant, tensor })
        : undefined,
  };
}

function solve(
  setting: ConservativeSetting,
  projection: NodalProjection,
  nodal: NodalField,
  context: Context,
): Float64Array {
  const { values, conserved, smoothed } = projection.solve(),
    { names, field, interpolant, fixed, firstPartner } = nodal;
  const subject = `${names.length > 1 ? 'Fields' : 'Field'} ${names.map(quote).join(', ')}`;
  if (smoothed) {
    context.warn(
      'tensor-smoothed',
      `${subject} could keep its integral and stay positive definite only as local means, which smooth it, on walls too.`,
    );
  }
  if (!conserved) {
    context.warn(
      'integral-not-kept',
      `${subject} could not keep the integral within the values nearby, as the new mesh has too few vertices that are free to change.`,
    );
  }
  if (firstPartner) equalise(values, firstPartner);
  if (!setting.quadraticTarget) return values;
  forNodesAmid(setting.quadraticTarget.quadraticCells, (node, corners) => {
    for (let k = 0, at = field.width * node; k < field.width; k++, at++) {
      if (fixed[at]) continue;
      const mean = meanOf(values, field.width, corners, k);
      values[at] = staysQuadratic(setting, nodal)
        ? interpolant[at] + (mean - meanOf(interpolant, field.width, corners, k))
        : mean;
    }
  });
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
