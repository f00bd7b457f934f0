import type { Axis } from '../mesh/axisymmetric.js';
import type { Elements } from '../mesh/elements.js';
import { mapFields } from '../mesh/fields.js';
import type { CheckedMesh, Field, Fields, SimplexMesh } from '../mesh/mesh.js';
import type { Context } from '../runtime/context.js';
import { type ConservativeSetting, transferConservatively } from './conservative.js';
import { joinFields, splitState } from './coupled.js';
import { keepOnFaces } from './crack-faces.js';
import { FacetMatch } from './facet-match.js';
import { type NodalField, NodalInterpolator, type NodalSetting } from './nodal-field.js';
import type { PeriodicSides } from './periodic-values.js';
import { place, type Placement } from './placement.js';
import { QuadraticNodes } from './quadratic-nodes.js';
import { QuadraticSampling } from './quadratic-sampling.js';
import { reconstructQuadratically } from './reconstruct.js';

export type TransferMethod = 'linear' | 'quadratic' | 'conservative';

/**
 * Where `given[v]` is 1, target vertex v takes the nodal values at point v of `points`, not those at its own place.
 * Conservative transfer leaves these values as they are, and makes up the integrals at the other vertices.
 */
export interface Samples {
  points: Float64Array;
  given: Uint8Array;
}

/** For simplices that were cut from cells of which some are quadratic: those cells, and the cell of each simplex. */
interface Parents {
  quadraticCells?: Elements;
  parentCell?: Int32Array;
}

export interface TransferSource extends Parents {
  mesh: CheckedMesh;
  fields: Fields;
  cellFields: Fields;
}

export interface TransferOptions {
  /** For nodal fields; `linear` by default. Cell fields are always carried conservatively. */
  method?: TransferMethod;
  /** For each target vertex, a source cell at or near it; or -1. */
  backgroundCell?: Int32Array;
  samples?: Samples;
  /** Groups of nodal fields that are one state. */
  coupled?: string[][];
  periodic?: PeriodicSides[];
  /** Integrals are over the solid that the meshes sweep about this axis. */
  axis?: Axis;
}

export interface Transferred {
  fields: Fields;
  cellFields: Fields;
  /** How many target vertices lie outside the source, and took the values at its nearest point. */
  projected: number;
  /** The greatest distance of such a vertex from the source. */
  projectedDistance: number;
}

/** Carries fields from one mesh to another, whose cells may have either orientation. */
export function transferFields(
  source: TransferSource,
  target: SimplexMesh & Parents,
  options: TransferOptions,
  context: Context,
): Transferred {
  const { fields, cellFields } = source,
    { method = 'linear', coupled = [] } = options;
  if (fields.size + cellFields.size === 0) return { fields, cellFields, projected: 0, projectedDistance: 0 };
  const { forNodes, forIntegrals } = relate(source, target, options, context);
  const interpolator = new NodalInterpolator(forNodes, context);
  const started = startFields(fields, coupled, interpolator);

  const conservative = method === 'conservative' ? started : [];
  const integrated =
    conservative.length + cellFields.size > 0
      ? transferConservatively(forIntegrals, conservative, cellFields, context)
      : { nodal: [], cellFields };
  // Quadratic cells have already given quadratic values.
  const values =
    method === 'conservative'
      ? integrated.nodal
      : method === 'quadratic' && !forNodes.quadratic
        ? reconstructQuadratically(forNodes.placement, started, context)
        : started.map(({ interpolant }) => interpolant);

  const carried = new Map(started.flatMap((nodal, n) => [...valuesByName(nodal, values[n], fields)]));
  context.progress('transfer', 1);
  const { distances } = forIntegrals.placement;
  return {
    fields: mapFields(fields, (field, name) =>
      field.integer ? interpolator.labels(field) : interpolator.restoreGaps(field, carried.get(name)!),
    ),
    cellFields: integrated.cellFields,
    projected: distances.reduce((count, distance) => count + +(distance > 0), 0),
    projectedDistance: distances.reduce((most, distance) => Math.max(most, distance), 0),
  };
}

/** Finds where the target lies in the source. */
function relate(
  { mesh, quadraticCells, parentCell }: TransferSource,
  { quadraticCells: targetCells, parentCell: targetParents, ...target }: SimplexMesh & Parents,
  { method = 'linear', backgroundCell, samples, periodic = [], axis }: TransferOptions,
  context: Context,
): { forNodes: NodalSetting; forIntegrals: ConservativeSetting } {
  const quadraticSource = quadraticCells && { mesh, quadraticCells, parentCell };
  const quadraticTarget = targetCells && {
    mesh: target,
    quadraticCells: targetCells,
    parentCell: targetParents,
  };
  const match = new FacetMatch(mesh, target, targetCells && new QuadraticNodes(targetCells));
  const placeAt = (points: Float64Array): Placement => {
    const placed = place(mesh, { ...target, points }, context, backgroundCell);
    keepOnFaces(placed, match, context);
    return placed;
  };
  const placement = placeAt(target.points);
  const sampled = samples ? placeAt(movedPoints(target, samples)) : placement;
  const forNodes = {
    placement: sampled,
    match,
    quadratic: quadraticSource && {
      sampling: new QuadraticSampling(quadraticSource, sampled, samples?.given),
      nodes: new QuadraticNodes(quadraticCells),
    },
    periodic,
    corrected: method !== 'linear',
    fixedVertices: method === 'conservative' ? samples?.given : undefined,
  };
  return { forNodes, forIntegrals: { placement, axis, quadraticSource, quadraticTarget } };
}

export const movedPoints = ({ dim, points }: SimplexMesh, { points: moved, given }: Samples): Float64Array =>
  points.map((x, at) => (given[Math.floor(at / dim)] ? moved[at] : x));

/** Interpolates each coupled state, and each other field that holds no labels. */
function startFields(fields: Fields, coupled: string[][], interpolator: NodalInterpolator): NodalField[] {
  const complete = (name: string): Field => interpolator.withoutGaps(fields.get(name)!);
  const single = [...fields].filter(([name, { integer }]) => !integer && !coupled.flat().includes(name));
  return [
    ...coupled.map((names) => interpolator.start(names, joinFields(names.map(complete)), true)),
    ...single.map(([name]) => interpolator.start([name], complete(name), false)),
  ];
}

function valuesByName(
  { names, field, kind }: NodalField,
  values: Float64Array,
  fields: Fields,
): Map<string, Float64Array> {
  if (kind !== 'coupled') return new Map([[names[0], values]]);
  return splitState(values, field, new Map(names.map((name) => [name, fields.get(name)!])));
}
