// What every method does with a nodal field: interpolate it, and find the values that must stay as interpolated.
import { cholesky } from '../math/cholesky.js';
import { pickRows } from '../math/arrays.js';
import { type VertexLists, verticesAroundVertices } from '../mesh/adjacency.js';
import { noElements } from '../mesh/elements.js';
import { type Field, vertexCount } from '../mesh/mesh.js';
import { firstMissing, isMissing } from '../mesh/missing-values.js';
import { fillWithMeans } from '../recovery/fill-gaps.js';
import type { Team } from '../runtime/tasks.js';
import { isDefinite, widenAll } from './bounds.js';
import { ConstantWalls } from './constant-walls.js';
import { type State, StateLimiter } from './coupled.js';
import type { FacetMatch } from './facet-match.js';
import { interpolateLinearly } from './interpolate.js';
import { equalise, Partners, type PeriodicSides } from './periodic-values.js';
import { nearestVertex, type Placement } from './placement.js';
import { forNodesAmid, meanOf, type QuadraticNodes } from './quadratic-nodes.js';
import type { QuadraticSampling } from './quadratic-sampling.js';

/** A field, or a coupled state, on its way to the target. */
export interface NodalField {
  names: string[];
  /** On the source, with no missing values. */
  field: State;
  /** The rows of a coupled state or a positive definite tensor are judged as a whole. */
  kind: 'plain' | 'coupled' | 'definite';
  /** On the target. */
  interpolant: Float64Array;
  /** 1 for each entry of the interpolant that no method may change. */
  fixed: Uint8Array;
  /** For a periodic field: the vertex whose values each vertex shares. */
  firstPartner?: Int32Array;
}

export interface NodalSetting {
  /** Where the values are read. */
  placement: Placement;
  match: FacetMatch;
  quadratic?: { sampling: QuadraticSampling; nodes: QuadraticNodes };
  periodic: PeriodicSides[];
  /** Whether the interpolant will be corrected, which may move it off a wall's value. */
  corrected: boolean;
  /** 1 for each vertex that must keep its interpolated values. */
  fixedVertices?: Uint8Array;
}

export class NodalInterpolator {
  private readonly setting: NodalSetting;
  private readonly team: Team;
  private readonly partners: Partners;
  private walls?: ConstantWalls;
  private around?: VertexLists;

  constructor(setting: NodalSetting, team: Team) {
    this.setting = setting;
    this.team = team;
    this.partners = new Partners(setting.periodic, setting.placement.backgroundCell.length);
  }

  /** `field` has no missing values. */
  start(names: string[], field: State, coupled: boolean): NodalField {
    const { placement, match, quadratic, corrected, fixedVertices } = this.setting,
      { dim, cells } = placement.source;
    const kind = coupled ? 'coupled' : isDefinite(dim, field, cells) ? 'definite' : 'plain';
    const interpolant = this.interpolate(field, kind),
      fixed = new Uint8Array(interpolant.length);
    fixedVertices?.forEach((flag, v) => flag && fixed.fill(1, field.width * v, field.width * (v + 1)));
    this.walls ??= new ConstantWalls(placement, match, corrected || quadratic !== undefined, quadratic?.nodes);
    this.walls.hold(field, interpolant, fixed, kind !== 'plain');
    const firstPartner = this.partners.find(field, fixed);
    if (firstPartner) equalise(interpolant, firstPartner, fixed);
    return { names, field, kind, interpolant, fixed, firstPartner };
  }

  /** Each vertex takes the label of the nearest node of its cell. */
  labels(field: Field): Float64Array {
    const { placement, quadratic } = this.setting;
    const nodes = placement.backgroundCell.map(
      (_, v) => quadratic?.sampling.nearestNode(v) ?? nearestVertex(placement, v),
    );
    return this.keptPeriodic(field, pickRows(field.values, field.width, nodes));
  }

  /** The field with the means of the values nearby in place of missing ones. */
  withoutGaps(field: Field): Field {
    if (firstMissing(field) < 0) return field;
    const { source } = this.setting.placement,
      { width, fillValue } = field;
    const count = vertexCount(source),
      values = field.values.map((value) => (isMissing(value, fillValue) ? NaN : value));
    this.around ??= verticesAroundVertices(source.cells, source.dim + 1, count);
    for (let k = 0; k < width; k++) {
      const column = new Float64Array(count).map((_, v) => values[width * v + k]);
      fillWithMeans(column, this.around);
      forNodesAmid(this.setting.quadratic?.nodes.cells ?? noElements(), (node, corners) => {
        if (Number.isNaN(values[width * node + k])) column[node] = meanOf(column, 1, corners, 0);
      });
      column.forEach((value, v) => (values[width * v + k] = value));
    }
    return { ...field, values };
  }

  /** Marks as missing each carried value that draws more than half its weight from missing ones. So gaps keep their size. */
  restoreGaps(field: Field, carried: Float64Array): Float64Array {
    const first = firstMissing(field);
    if (first < 0) return carried;
    const gaps = { ...field, values: field.values.map((value) => +isMissing(value, field.fillValue)) };
    const weights = this.keptPeriodic(gaps, this.interpolate(gaps, 'plain'));
    return carried.map((value, at) => (weights[at] > 0.5 ? field.values[first] : value));
  }

  private keptPeriodic(field: Field, values: Float64Array): Float64Array {
    const firstPartner = this.partners.find(field, new Uint8Array(values.length));
    if (firstPartner) equalise(values, firstPartner);
    return values;
  }

  private interpolate(field: State, kind: NodalField['kind']): Float64Array {
    const { placement, quadratic } = this.setting,
      { width } = field;
    const linear = interpolateLinearly(placement, field, this.team);
    if (!quadratic) return linear;
    if (kind === 'plain') return quadratic.sampling.interpolate(field, linear);
    // A quadratic may pass the values at its nodes, and so leave the physical states.
    const wanted = quadratic.sampling.interpolate(field, new Float64Array(linear.length)),
      factor = new Float64Array(width);
    if (kind === 'coupled') {
      const bounds = quadratic.sampling.boundsOf(field);
      widenAll(bounds, linear);
      new StateLimiter(field, bounds).approach(linear, wanted);
      return linear;
    }
    for (let at = 0; at < linear.length; at += width)
      if (cholesky(placement.source.dim, wanted, at, factor) > 0) linear.set(wanted.subarray(at, at + width), at);
    return linear;
  }
}
