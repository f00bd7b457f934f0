import { createContext } from '../../src/runtime/context.js';
import { adaptOperation } from '../../src/operations/adapt.js';
import { planRun } from '../../src/operations/run.js';
import { teamOf } from '../../src/runtime/team.js';
import { dataset, pointOf } from './grids.js';
import { asSimplices, expectValid, signedSize } from './validity.js';

export const rowsOf = (array, width) =>
  Array.from({ length: array.length / width }, (_, k) => Array.from(array.subarray(width * k, width * (k + 1))));

export const pointsOf = (mesh) => rowsOf(mesh.points, mesh.dim);

export function runAdapt(input, options = {}, { threads = 1, ...settings } = {}) {
  const context = createContext({ ...settings, team: teamOf(threads) });
  const { details, ...result } = planRun(adaptOperation, { input, options }, context)();
  return { ...result, report: details.report, codes: result.warnings.map(({ code }) => code) };
}

/** Adapts a simplex mesh with fields sampled from `functions`, and checks that the result is a valid remeshing of it. */
export function adapted(original, functions, options = {}, { tolerance = 1e-9, marks = {}, ...settings } = {}) {
  const input = dataset(original, functions);
  const result = runAdapt({ ...input, mesh: { ...input.mesh, ...marks } }, options, settings);
  expectValid(result.mesh, { original, tolerance });
  return { ...result, simplices: asSimplices(result.mesh) };
}

/** Adapts to the isotropic size, or the metric, that `sizeAt` gives. */
export const sized = (original, sizeAt, options = {}, settings = {}) =>
  adapted(
    original,
    { metric: typeof sizeAt === 'number' ? () => sizeAt : sizeAt },
    { metric: 'metric', ...options },
    settings,
  );

export const hasPoint = (mesh, point) => pointsOf(mesh).some((p) => p.every((x, k) => x === point[k]));

/** The coordinates of the facets of one tag, in an order that does not depend on the numbering. */
export const facetsOfTag = (mesh, tag, width = mesh.dim) =>
  rowsOf(mesh.facets, width)
    .filter((_, f) => mesh.facetTags[f] === tag)
    .map((facet) =>
      facet
        .map((v) => pointOf(mesh, v).join())
        .sort()
        .join(';'),
    )
    .sort();

export const pointsOfTag = (mesh, tag) =>
  [
    ...new Set(
      rowsOf(mesh.facets, mesh.dim)
        .filter((_, f) => mesh.facetTags[f] === tag)
        .flat(),
    ),
  ].map((v) => pointOf(mesh, v));

/** The true interpolation error of u on a triangle mesh, sampled at the centres of 36 equal pieces of each cell. */
export function trueError(mesh, u) {
  const samples = [];
  for (let i = 0; i < 6; i++) {
    for (let j = 0; i + j < 6; j++) {
      samples.push([(i + 1 / 3) / 6, (j + 1 / 3) / 6]);
      if (i + j < 5) samples.push([(i + 2 / 3) / 6, (j + 2 / 3) / 6]);
    }
  }
  const total = { L2: 0, H1: 0, Linf: 0, gradient: 0 };
  for (const cell of rowsOf(mesh.cells, 3)) {
    const [[x, y], [bx, by], [cx, cy]] = cell.map((v) => pointOf(mesh, v));
    const area = signedSize(mesh, cell),
      [ua, db, dc] = [u(x, y), u(bx, by) - u(x, y), u(cx, cy) - u(x, y)];
    const gx = (db * (cy - y) - dc * (by - y)) / (2 * area),
      gy = (dc * (bx - x) - db * (cx - x)) / (2 * area);
    for (const [s, t] of samples) {
      const px = x + s * (bx - x) + t * (cx - x),
        py = y + s * (by - y) + t * (cy - y),
        value = u(px, py);
      const error = Math.abs(value - ua - s * db - t * dc);
      const slope = Math.hypot((u(px + 1e-7, py) - value) / 1e-7 - gx, (u(px, py + 1e-7) - value) / 1e-7 - gy);
      total.L2 += (area * error ** 2) / 36;
      total.H1 += (area * slope ** 2) / 36;
      total.Linf = Math.max(total.Linf, error);
      total.gradient = Math.max(total.gradient, slope);
    }
  }
  return { ...total, L2: Math.sqrt(total.L2), H1: Math.sqrt(total.H1) };
}

/** Adapts to u several times, sampling it afresh as a solver would. */
export function cycled(start, u, options, rounds) {
  let result = { simplices: start };
  for (let round = 0; round < rounds; round++) result = adapted(result.simplices, { u }, options);
  return result;
}
