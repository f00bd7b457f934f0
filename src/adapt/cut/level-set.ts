// The steps round remeshing that a level set adds: the cut before it, and the field's own values after it.
import { type Dataset, type Field, type Fields, type Mesh, vertexCount } from '../../mesh/mesh.js';
import type { Prepared } from '../../mesh/prepare.js';
import { cornerNodes } from '../../mesh/sides.js';
import { distinctTags } from '../../mesh/sizes.js';
import { splitIntoSimplices } from '../../mesh/split.js';
import { Domain } from '../../metric/domain.js';
import { impliedMetric } from '../../metric/implied.js';
import { resolveFields } from '../../metric/named-fields.js';
import { followsSolution, hasTolerance } from '../../metric/settings.js';
import { tensorWidth } from '../../math/symmetric.js';
import type { Context } from '../../runtime/context.js';
import { transferFields } from '../../transfer/index.js';
import type { AdaptPlan } from '../adapt.js';
import type { BoundaryPlan } from '../classify.js';
import { type Cut, cutAlongLevel, type CutPlan, silent } from './cut.js';
import { uncut } from './uncut.js';

export interface LevelSetStep {
  /** What to remesh, and how. */
  input: Cut;
  plan: AdaptPlan;
  /** The fields of the adapted mesh, with the level set made to fit its cut. */
  finish: (adapted: Dataset) => Fields;
}

/** No file can name a field so. */
const OWN_SIZES = '\0sizes';

export function cutInput(input: Dataset, plan: AdaptPlan, cutPlan: CutPlan, context: Context): LevelSetStep {
  context.progress('cut', 0);
  const { whole, prepared } = uncut(input, cutPlan, plan.boundary, plan.layers.mode !== 'split', context);
  const fields = new Map(whole.fields);
  let { goal } = plan;
  if (
    !cutPlan.keep &&
    goal.vertices === undefined &&
    (goal.keepSizes || (followsSolution(goal) && !hasTolerance(goal)))
  ) {
    goal = { ...goal, vertices: vertexCount(input.mesh) };
  }
  if (goal.keepSizes) {
    // The cut's small pieces are no sizes to keep.
    const values = impliedMetric(new Domain(prepared.mesh, context));
    fields.set(OWN_SIZES, { values, width: tensorWidth(input.mesh.dim), tensor: true });
    goal = { ...goal, keepSizes: undefined, metric: OWN_SIZES };
  }
  const cut = cutAlongLevel({ ...whole, fields }, prepared, cutPlan, plan.boundary, context);
  refineValues(cut, prepared, plan, cutPlan, context);
  if (!cut.mesh.facets.tags.includes(cutPlan.tags.cut)) {
    context.warn(
      'nothing-cut',
      `Field "${cutPlan.field}" does not pass through ${cutPlan.value} inside the mesh, so there is no cut.`,
    );
  }
  context.progress('cut', 1);
  const carry = {
    ...plan.carry,
    omitted: [...plan.carry.omitted, OWN_SIZES],
    inPlace: plan.boundary.mode !== 'smooth',
  };
  return {
    input: cut,
    plan: { ...plan, goal, carry, boundary: withSmoothCut(plan.boundary, cut, cutPlan.tags.cut) },
    finish: (adapted) => withFittedLevelSet(adapted, prepared, cutPlan, context),
  };
}

/** The cut is smooth in every mode. Other walls stay exact because all their corners and ridges are held. */
function withSmoothCut(plan: BoundaryPlan, { mesh, corners, seams }: Cut, cutTag: number): BoundaryPlan {
  if (plan.mode === 'smooth') return plan;
  const frozenTags =
    plan.mode === 'frozen' ? distinctTags(mesh.facets.tags).filter((tag) => tag !== cutTag) : plan.frozenTags;
  return { ...plan, mode: 'smooth', frozenTags, held: { corners, seams, facets: new Int32Array(0) } };
}

/**
 * Improves on the cut's linear values where they matter. Fields that shape the mesh are read quadratically, or their
 * curvature would seem to gather at the old vertices. Integrals that are to be kept are kept though vertices moved.
 */
function refineValues(
  cut: Cut,
  source: Prepared,
  { goal, carry }: AdaptPlan,
  { field }: CutPlan,
  context: Context,
): void {
  const method = carry.method === 'conservative' ? carry.method : 'quadratic';
  const followed =
    goal.field === undefined
      ? []
      : resolveFields(new Map([...source.cellFields, ...source.fields]), goal.field).map(({ name }) => name);
  const isRefined = (name: string): boolean =>
    carry.method === 'linear' ? followed.includes(name) : name !== field && !carry.omitted.includes(name);
  const fields = new Map([...source.fields].filter(([name]) => isRefined(name)));
  if (fields.size + source.cellFields.size === 0) return;
  const target = splitIntoSimplices(cut.mesh),
    cellAt = new Int32Array(vertexCount(source.mesh));
  source.mesh.cells.forEach((v, at) => (cellAt[v] = Math.floor(at / (target.dim + 1))));
  const backgroundCell = cut.beside.map((v) => cellAt[v]);
  const refined = transferFields({ ...source, fields }, target, { ...carry, method, backgroundCell }, silent(context));
  for (const [name, values] of refined.fields) cut.fields.set(name, values);
  for (const [name, { values, width }] of refined.cellFields) {
    const own = cut.cellFields.get(name)!.values;
    target.cellTags.forEach((_, s) =>
      own.set(values.subarray(width * s, width * (s + 1)), width * (target.parentCell?.[s] ?? s)),
    );
  }
}

/**
 * Linear values would shift a curved level toward its centre in every cycle, so the level set is read quadratically from
 * the input. It is then given the level's value on the cut, and each side's sign.
 */
function withFittedLevelSet(adapted: Dataset, source: Prepared, plan: CutPlan, context: Context): Fields {
  const carried = adapted.fields.get(plan.field);
  if (!carried) return adapted.fields;
  const fields = new Map([[plan.field, { ...source.fields.get(plan.field)!, integer: false }]]);
  const target = splitIntoSimplices(adapted.mesh);
  const read = transferFields(
    { mesh: source.mesh, fields, cellFields: new Map() },
    target,
    { method: 'quadratic' },
    silent(context),
  );
  const values = read.fields.get(plan.field)!.values.slice(0, carried.values.length),
    signs = signsOf(adapted.mesh, plan);
  values.forEach((value, v) => {
    if (!Number.isNaN(signs[v]) && Math.sign(value - plan.value) !== signs[v])
      values[v] = plan.value + signs[v] * Math.abs(value - plan.value);
  });
  const fitted: Field = { width: 1, tensor: false, values };
  return new Map([...adapted.fields, [plan.field, fitted]]);
}

/** For each vertex: -1 below the cut, 1 above it and 0 on it; NaN in a region that is not cut. */
function signsOf(mesh: Mesh, { tags }: CutPlan): Float32Array {
  const signOfTag = new Map<number, number>();
  for (const { below, above } of [tags, ...tags.regions]) if (below !== above) signOfTag.set(below, -1).set(above, 1);
  const signs = new Float32Array(vertexCount(mesh)).fill(NaN),
    { offsets, nodes } = mesh.cells;
  mesh.cells.tags.forEach((tag, cell) => {
    const sign = signOfTag.get(tag);
    if (sign === undefined) return;
    for (let at = offsets[cell]; at < offsets[cell + 1]; at++)
      signs[nodes[at]] = Number.isNaN(signs[nodes[at]]) || signs[nodes[at]] === sign ? sign : 0;
  });
  mesh.facets.tags.forEach((tag, f) => tag === tags.cut && cornerNodes(mesh.facets, f).forEach((v) => (signs[v] = 0)));
  return signs;
}
