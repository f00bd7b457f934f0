import assert from 'node:assert/strict';
import { findCrossings } from '../../src/mesh/crossing.js';
import { splitIntoSimplices } from '../../src/mesh/split.js';
import { facetsOfTag, pointsOfTag, rowsOf, runAdapt } from './adapting.js';
import { pointOf, sample } from './grids.js';
import { LOWER_FACE, scenario, UPPER_FACE } from './scenarios.js';
import { expectValid } from './validity.js';

const CYCLES = 3;
const linear = (x, y, z = 0) => 1 + x + 2 * y - z;

const verticesOfTag = (mesh, tag) =>
  new Set(rowsOf(mesh.facets, mesh.dim).flatMap((facet, f) => (mesh.facetTags[f] === tag ? facet : [])));

/** -1 on the slit's lower face, 1 on its upper, and 0 on both or neither. */
function faceField(mesh) {
  const [lower, upper] = [LOWER_FACE, UPPER_FACE].map((tag) => verticesOfTag(mesh, tag));
  return Float64Array.from({ length: mesh.points.length / mesh.dim }, (_, v) => upper.has(v) - lower.has(v));
}

/** A rigid motion keeps the distances between a side's vertices, so the sums of them from each vertex agree. */
function checkPeriodic(mesh) {
  const [one, other] = [1, 2].map((tag) => {
    const points = pointsOfTag(mesh, tag);
    const reach = (p) => points.reduce((sum, q) => sum + Math.hypot(...p.map((x, k) => x - q[k])), 0);
    return Float64Array.from(points, reach).sort();
  });
  assert.equal(one.length, other.length, 'periodic sides differ in their counts');
  assert.ok(
    one.every((sum, k) => Math.abs(sum - other[k]) < 1e-8),
    'periodic sides do not match',
  );
}

function checkFrozen(before, after, { boundary, frozenTags = [], frozenRegions = [] }) {
  for (const tag of boundary === 'frozen' ? [1, 2, 3, 4, 5, 6, 7, 8] : frozenTags) {
    const places = (mesh) => pointsOfTag(mesh, tag).map(String).sort();
    assert.deepEqual(places(after), places(before), `frozen tag ${tag} has changed`);
  }
  for (const tag of frozenRegions) {
    const cells = (mesh) => facetsOfTag({ ...mesh, facets: mesh.cells, facetTags: mesh.cellTags }, tag, mesh.dim + 1);
    assert.deepEqual(cells(after), cells(before), `frozen region ${tag} has changed`);
  }
}

function checkFields(mesh, fields, { boundary, transfer }) {
  for (const [name, { values }] of fields) assert.ok(values.every(Number.isFinite), `field ${name} is not finite`);
  if (transfer === 'conservative') return;
  // Where a face of the slit has only vertices that are 0, the cells behind it may lend it a little of any sign.
  const face = fields.get('face').values;
  faceField(mesh).forEach((sign, v) => assert.ok(sign * face[v] > -0.2, `vertex ${v} has the other face's value`));
  if (boundary === 'smooth') return;
  fields
    .get('linear')
    .values.forEach((value, v) =>
      assert.ok(Math.abs(value - linear(...pointOf(mesh, v))) < 1e-8, `a linear field is off at vertex ${v}`),
    );
}

/** Runs the loop of one seed, and throws at the first wrong result. `observe` sees each cycle's request and report. */
export function runCycles(seed, observe = () => {}) {
  const { name, nextGoal, ...first } = scenario(seed);
  for (let cycle = 1, { mesh } = first; cycle <= CYCLES; cycle++) {
    const before = splitIntoSimplices(mesh),
      { goal, options: ofGoal } = nextGoal();
    const options = { ...first.options, ...ofGoal },
      count = mesh.points.length / mesh.dim;
    const fields = new Map(
      Object.entries({ goal: sample(mesh, goal), linear: sample(mesh, linear), face: faceField(before) }).map(
        ([key, values]) => [key, { width: values.length / count, values, tensor: values.length > count }],
      ),
    );
    try {
      const result = runAdapt({ mesh, fields, cellFields: new Map() }, options);
      observe({ mesh, fields, options }, result);
      mesh = result.mesh;
      const after = splitIntoSimplices(mesh);
      expectValid(after, {
        original: before,
        tolerance: options.boundary === 'smooth' ? 0.1 + 2 * (options.hausdorff ?? 0) : 1e-9,
      });
      assert.ok(findCrossings(after, 1).length === 0, 'walls cross');
      if (options.periodic) checkPeriodic(after);
      checkFrozen(before, after, options);
      checkFields(after, result.fields, options);
    } catch (cause) {
      throw new Error(`Seed ${seed}, cycle ${cycle} (${name}; ${JSON.stringify(ofGoal)}): ${cause.message}`, { cause });
    }
  }
}
