// How near the rebuilt boundary comes to known shapes, how far it drifts over cycles, and what it costs.
import type { CheckedMesh } from '../src/mesh/mesh.js';
import { findFeatures } from '../src/geometry/features.js';
import { buildBoundaryModel, Projector } from '../src/geometry/boundary-model.js';
import { annulus, ball, shapeOf, torus } from '../test/geometry/shapes.js';
import { centreOf, grid } from '../test/support/grids.js';

type ErrorAt = (point: Iterable<number>, tag: number) => number;

const CYCLES = 50;
const uneven = (t: number): number => t + 0.1 * Math.sin(2 * Math.PI * t) + 0.012 * Math.sin(16 * Math.PI * t);
const widened = (mesh: CheckedMesh): CheckedMesh => ({
  ...mesh,
  points: mesh.points.map((x, k) => (k % 2 === 0 ? 1.5 * x : x)),
});
const offRing: ErrorAt = ([x, y], tag) => (tag <= 2 ? Math.abs(Math.hypot(x, y) - tag) : 0);
const offEllipse: ErrorAt = ([x, y], tag) => offRing([x / 1.5, y], tag);
const offBall = (p: Iterable<number>): number => Math.abs(Math.hypot(...p) - 1);
const offEllipsoid: ErrorAt = ([x, y, z]) => offBall([x / 1.5, y, z]);
const offTorus: ErrorAt = ([x, y, z], tag) => Math.abs(Math.hypot(Math.hypot(x, y) - 2, z) - tag / 2);
const nodesOf = ({ dim, facets }: CheckedMesh, f: number): number[] => [...facets.subarray(dim * f, dim * f + dim)];

/** The largest error at the centres of the facets and at points on their edges, before and after projection. */
function errors(mesh: CheckedMesh, error: ErrorAt): number[] {
  const projector = new Projector(shapeOf(mesh));
  let [before, after] = [0, 0];
  mesh.facetTags.forEach((tag, f) => {
    const nodes = nodesOf(mesh, f);
    for (const part of [
      nodes,
      ...nodes.flatMap((v, k) => [
        [v, nodes.at(k - 1)],
        [v, v, v, v, nodes.at(k - 1)],
      ]),
    ]) {
      const point = Float64Array.from(centreOf(mesh, part));
      before = Math.max(before, error(point, tag));
      projector.project(false, f, point, 0);
      after = Math.max(after, error(point, tag));
    }
  });
  return [before, after];
}

/** Each cycle rebuilds the shape and slides every vertex along it to the middle of a facet, and the next slides it back. */
function drift(start: CheckedMesh, error: ErrorAt, reference?: CheckedMesh): number {
  let mesh = start,
    worst = 0;
  for (let cycle = 0; cycle < CYCLES; cycle++) {
    const projector = new Projector(shapeOf(mesh, reference));
    const points = mesh.points.slice();
    for (const v of new Set(mesh.facets)) {
      const f = Math.floor(mesh.facets.indexOf(v) / mesh.dim);
      points.set(centreOf(start, cycle % 2 === 0 ? [v, ...nodesOf(start, f)] : [v]), mesh.dim * v);
      projector.project(false, f, points, mesh.dim * v);
      worst = Math.max(worst, error(points.subarray(mesh.dim * v, mesh.dim * (v + 1)), mesh.facetTags[f]));
    }
    mesh = { ...mesh, points };
  }
  return worst;
}

function microseconds(count: number, work: () => unknown): string {
  const start = performance.now();
  work();
  return ((1000 * (performance.now() - start)) / count).toFixed(2);
}

function costs(mesh: CheckedMesh): (number | string)[] {
  const count = mesh.facetTags.length;
  const centres = Float64Array.from([...mesh.facetTags.keys()].flatMap((f) => centreOf(mesh, nodesOf(mesh, f))));
  let features, projector;
  return [
    count,
    microseconds(count, () => findFeatures(mesh)),
    microseconds(count, () => (features = findFeatures(mesh, { smooth: true }))),
    microseconds(count, () => (projector = new Projector(buildBoundaryModel(mesh, features)))),
    microseconds(count, () => mesh.facetTags.forEach((_, f) => projector.project(false, f, centres, mesh.dim * f))),
  ];
}

function table(header: string[], rows: (number | string)[][]): void {
  const cell = (value: number | string): number | string =>
    typeof value === 'number' && !Number.isInteger(value) ? value.toExponential(1) : value;
  for (const row of [header, header.map(() => '---'), ...rows]) console.log(`| ${row.map(cell).join(' | ')} |`);
  console.log();
}

const shapes: [string, CheckedMesh, ErrorAt][] = [
  ['Annulus, radii 1 and 2, 16 sides', annulus(2, 16), offRing],
  ['The same, uneven sides', annulus(2, 16, { spacing: uneven }), offRing],
  ['Tube of that section, length 10⁴', annulus(3, 16, { spacing: uneven, length: 1e4 }), offRing],
  ['The same, length 10⁻⁴', annulus(3, 16, { spacing: uneven, length: 1e-4 }), offRing],
  ['Unit ball, 432 facets', ball(6), offBall],
  ['Ellipsoid 1.5 × 1 × 1, 768 facets', ball(8, [1.5, 1, 1]), offEllipsoid],
  ['Torus, radii 2 and 1, 24 × 16', torus(24, 16), offTorus],
];
table(
  ['Shape', 'Facets', 'Rebuilt'],
  shapes.map(([name, mesh, error]) => [name, ...errors(mesh, error)]),
);

const drifting: [string, CheckedMesh, CheckedMesh, ErrorAt][] = [
  ['Annulus, 16 sides', annulus(2, 16), annulus(2, 128), offRing],
  ['Elliptic annulus, 32 sides', widened(annulus(2, 32)), widened(annulus(2, 256)), offEllipse],
  ['Ellipsoid, 768 facets', ball(8, [1.5, 1, 1]), ball(24, [1.5, 1, 1]), offEllipsoid],
];
table(
  [`Worst in ${CYCLES} cycles`, 'No reference', 'Itself as reference', 'Finer reference'],
  drifting.map(([name, mesh, fine, error]) => [name, ...[undefined, mesh, fine].map((by) => drift(mesh, error, by))]),
);

table(
  ['µs a facet', 'Facets', 'Features, exact', 'Features, smooth', 'Shape', 'Projection'],
  [
    ['Annulus', ...costs(annulus(2, 20000))],
    ['Torus', ...costs(torus(160, 80))],
    ['Slab', ...costs(grid(3, [110, 110, 1]))],
  ],
);
