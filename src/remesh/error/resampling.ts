// Where the input barely resolves the field, its recovered derivatives are blurred, and its vertices are too few to
// witness every new cell. There each cell's error is integrated from the input's values and gradients instead.
import type { Dim } from '../../mesh/mesh.js';
import type { ErrorField } from '../../metric/error-field.js';
import type { RemeshProblem } from '../problem.js';
import { SampledMesh } from './sampled-mesh.js';

/** A point with one barycentric coordinate apart, or two pairs of them, in all its positions. */
const orbit = (dim: Dim, share: number, weight: number): number[][] =>
  Array.from({ length: dim + 1 }, (_, apart) => [
    ...Array.from({ length: dim + 1 }, (_, i) => (i === apart ? 1 - dim * share : share)),
    weight,
  ]);
const pairOrbit = (share: number, weight: number): number[][] =>
  [3, 5, 6, 9, 10, 12].map((pair) => [...[0, 1, 2, 3].map((i) => ((pair >> i) & 1 ? share : 0.5 - share)), weight]);

/** Rows of barycentric coordinates and a weight: Dunavant's rule of degree 4, and Walkington's of degree 5. */
const RULES: Record<Dim, number[][]> = {
  2: [...orbit(2, 0.445948490915965, 0.223381589678011), ...orbit(2, 0.091576213509771, 0.109951743655322)],
  3: [
    ...orbit(3, 0.3108859192633006, 0.1126879257180159),
    ...orbit(3, 0.0927352503108912, 0.073493043116362),
    ...pairOrbit(0.0455037041256497, 0.0425460207770815),
  ],
};

/** Bounds the cost. A field that is barely resolved takes few cells, and on a large mesh the worst places matter. */
const MOST_CELLS = 6000;

export interface Resampled {
  cell: number;
  /** Of the components' weighted errors: the largest, and the mean sum of squares. */
  largest: number;
  meanSquare: number;
}

/** `values` has each component at the mesh's vertices. */
export function resample(
  field: ErrorField,
  problem: RemeshProblem,
  mesh: SampledMesh,
  values: Float64Array[],
): Resampled[] {
  const { dim, cells } = mesh,
    { solutions = [], weights } = field,
    rule = RULES[dim];
  const chosen = poorlyFittedCells(field, mesh);
  const points = new Float64Array(dim * rule.length * chosen.length),
    // Interpolated from the corners, since projecting each sample onto the wall would cost more than the remeshing.
    pulledBack = new Float64Array(points.length),
    hosts = new Int32Array(rule.length * chosen.length);
  chosen.forEach((cell, place) => {
    rule.forEach((shares, q) => {
      const sample = rule.length * place + q;
      for (let i = 0, most = 0; i <= dim; i++) {
        const v = cells[(dim + 1) * cell + i];
        for (let k = 0; k < dim; k++) {
          points[dim * sample + k] += shares[i] * mesh.points[dim * v + k];
          pulledBack[dim * sample + k] += shares[i] * mesh.pulledBack[dim * v + k];
        }
        if (shares[i] <= most) continue;
        most = shares[i];
        hosts[sample] = mesh.hosts[v];
      }
    });
  });
  const samples = new SampledMesh(field, problem, { points, cells: new Int32Array(0), hosts, pulledBack });
  const exact = solutions.map((_, k) => samples.valuesOf(k));
  return chosen.map((cell, place) => {
    const found = { cell, largest: 0, meanSquare: 0 };
    rule.forEach((shares, q) => {
      const sample = rule.length * place + q;
      if (samples.strays[sample] || !mesh.readsOneRegion(cell, samples.hosts[sample])) return;
      for (let k = 0; k < exact.length; k++) {
        let residual = exact[k][sample];
        for (let i = 0; i <= dim; i++) residual -= shares[i] * values[k][cells[(dim + 1) * cell + i]];
        const error = weights[k] * Math.max(0, Math.abs(residual) - solutions[k].floor);
        found.largest = Math.max(found.largest, error);
        found.meanSquare += shares[dim + 1] * error * error;
      }
    });
    return found;
  });
}

function poorlyFittedCells({ solutions = [], weights }: ErrorField, mesh: SampledMesh): number[] {
  const { dim, cells } = mesh,
    worst = new Float64Array(cells.length / (dim + 1));
  solutions.forEach(({ misfits }, k) => {
    const nodal = misfits && mesh.interpolate(misfits);
    for (let cell = 0, at = 0; nodal && at < cells.length; cell++)
      for (let i = 0; i <= dim; i++) worst[cell] = Math.max(worst[cell], weights[k] * nodal[cells[at++]]);
  });
  const positive = worst.filter((misfit) => misfit > 0),
    least = positive.length > MOST_CELLS ? positive.sort()[positive.length - MOST_CELLS] : 0;
  const chosen: number[] = [];
  for (let cell = 0; cell < worst.length && chosen.length < MOST_CELLS; cell++)
    if (worst[cell] > 0 && worst[cell] >= least) chosen.push(cell);
  return chosen;
}
