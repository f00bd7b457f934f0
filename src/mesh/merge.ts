// Joins vertices that lie in one place, for files whose cells or pieces share none.
import { pickRows } from '../math/arrays.js';
import type { Context } from '../runtime/context.js';
import { quote } from '../words.js';
import { AabbSearch } from './aabb-search.js';
import { buildAabbTree } from './aabb-tree.js';
import { firstInSamePlace } from './coincident.js';
import { placeOf } from './defects.js';
import { mapFields } from './fields.js';
import { type Dataset, type Field, type Mesh, vertexCount } from './mesh.js';
import { isMissing } from './missing-values.js';
import { renumberVertices } from './renumber.js';
import { squaredDistance } from './simplex.js';
import { extentOf } from './sizes.js';

/** Two copies of a vertex may differ by this share of the largest coordinate: a unit in the sixth or seventh digit. */
const ROUNDING = 2e-6;
/** They must also be this much nearer to each other than to any vertex of their cells, so that no thin cell collapses. */
const SHARE_OF_EDGE = 1e-3;
/** Values that differ by less than this share of a field's largest are one value, rounded twice. */
const SAME_VALUE = 1e-5;

export interface Merged extends Dataset {
  /** The new number of each old vertex. */
  numbers: Int32Array;
  /** The first old vertex of each new one. */
  sources: Int32Array;
}

/** Vertices keep their order, and cells their numbers. A joined vertex gets the mean of its copies' values. */
export function mergePoints({ mesh, fields, cellFields }: Dataset, context: Context): Merged {
  const first = firstWithinRounding(mesh);
  const sources = first.filter((v, own) => v === own),
    numbers = new Int32Array(first.length);
  sources.forEach((v, number) => (numbers[v] = number));
  first.forEach((v, own) => (numbers[own] = numbers[v]));
  if (sources.length === first.length) return { mesh, fields, cellFields, numbers, sources };
  return {
    mesh: renumberVertices(mesh, numbers, sources, context),
    fields: mapFields(fields, (field, name) => {
      warnOfJump(mesh, field, name, first, context);
      return field.integer ? pickRows(field.values, field.width, sources) : meanOfCopies(field, numbers, sources);
    }),
    cellFields,
    numbers,
    sources,
  };
}

function firstWithinRounding(mesh: Mesh): Int32Array {
  const { dim, points } = mesh;
  const first = firstInSamePlace(mesh);
  if (mesh.cells.kinds.length === 0) return first;
  const distinct = first.filter((v, own) => v === own),
    reach = squaredReach(mesh, first);
  const search = new AabbSearch(buildAabbTree(dim, points, distinct, 1));
  for (const v of distinct) {
    if (first[v] !== v) continue;
    search.near(points, dim * v, reach[v], (k) => {
      const other = distinct[k];
      const isNear = squaredDistance(mesh, v, other) <= Math.min(reach[v], reach[other]);
      if (isNear && other > v && first[other] === other) first[other] = v;
      return reach[v];
    });
  }
  return first.map((v) => first[v]);
}

/** For the first vertex in each place: how far its copies may lie, squared. */
function squaredReach(mesh: Mesh, first: Int32Array): Float64Array {
  const { min, max } = extentOf(mesh),
    { offsets, nodes } = mesh.cells;
  const reach = new Float64Array(vertexCount(mesh)).fill((ROUNDING * Math.max(...max, ...min.map((x) => -x))) ** 2);
  for (let cell = 0; cell + 1 < offsets.length; cell++) {
    for (let i = offsets[cell]; i < offsets[cell + 1]; i++) {
      for (let j = offsets[cell]; j < i; j++) {
        const [a, b] = [first[nodes[i]], first[nodes[j]]];
        if (a === b) continue;
        const limit = SHARE_OF_EDGE ** 2 * squaredDistance(mesh, a, b);
        reach[a] = Math.min(reach[a], limit);
        reach[b] = Math.min(reach[b], limit);
      }
    }
  }
  return reach;
}

/** A running mean, so that equal copies keep their value to the last digit. Missing values are passed over. */
function meanOfCopies({ values, width, fillValue }: Field, numbers: Int32Array, sources: Int32Array): Float64Array {
  const means = pickRows(values, width, sources),
    counts = new Int32Array(sources.length);
  numbers.forEach((number, v) => {
    const count = ++counts[number];
    for (let k = 0; k < width && count > 1; k++) {
      const [mean, value] = [means[width * number + k], values[width * v + k]];
      if (isMissing(value, fillValue)) continue;
      means[width * number + k] = isMissing(mean, fillValue) ? value : mean + (value - mean) / count;
    }
  });
  return means;
}

function warnOfJump(mesh: Mesh, field: Field, name: string, first: Int32Array, context: Context): void {
  const { values, width, integer } = field;
  let [largest, jump, place] = [0, 0, 0];
  for (let at = 0; at < values.length; at++) {
    const v = Math.floor(at / width),
      difference = Math.abs(values[at] - values[at + width * (first[v] - v)]);
    if (difference > jump) [jump, place] = [difference, v];
    if (Math.abs(values[at]) > largest) largest = Math.abs(values[at]);
  }
  if (jump <= (integer ? 0 : SAME_VALUE * largest)) return;
  context.warn(
    'merged-values-differ',
    `Field ${quote(name)} differs between vertices that were merged, by up to ${Number(jump.toPrecision(3))} at ` +
      `${placeOf(mesh, [place])}. Each gets the ${integer ? 'first' : 'mean'} of its values.`,
  );
}
