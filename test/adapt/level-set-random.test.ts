import { expect, it } from 'vitest';
import { tagSizes } from '../../src/mesh/sizes.js';
import { runAdapt } from '../support/adapting.js';
import { dataset, grid, sample } from '../support/grids.js';
import { seededRandom } from '../support/random.js';
import { asSimplices, expectValid } from '../support/validity.js';

const SEEDS = Number(process.env.SEEDS ?? 4);
const total = (sizes) => [...sizes.values()].reduce((sum, size) => sum + size, 0);
const bent = ([x, y, ...z]) => [(1 + x) * Math.cos(y), (1 + x) * Math.sin(y), ...z];

it.each(Array.from({ length: SEEDS }, (_, k) => k + 1))(
  'cuts along random waves twice, seed %i',
  (seed) => {
    const random = seededRandom(seed),
      pick = (...choices) => choices[Math.floor(random() * choices.length)];
    const dim = 2 + (seed % 2),
      region = pick(
        () => 1,
        ([x]) => (x < 0.5 ? 1 : 4),
      );
    const start = grid(dim, dim === 2 ? 10 : 4, { region, warp: pick((p) => p, bent) });
    const options = {
      levelSet: 'phi',
      boundary: pick('exact', 'exact', 'smooth', 'frozen'),
      transfer: pick('linear', 'quadratic', 'conservative'),
      innerVertices: pick(false, true),
      hausdorffDistance: dim === 2 ? 0.003 : 0.02,
      ...pick({}, { size: dim === 2 ? 0.1 : 0.3 }, { field: 'u' }, { levelSetMinPiece: 0.02 }),
    };
    let { mesh } = dataset(start);
    for (let cycle = 0; cycle < 2; cycle++) {
      const [a, b, c, d, e] = Array.from({ length: 5 }, () => (dim === 2 ? 16 : 8) * (random() - 0.5));
      const phi = (x, y, z = 0) => Math.sin(a * x + b * y + e) + 0.7 * Math.cos(c * y + d * z);
      const functions = Object.entries({ phi, u: (x, y) => Math.exp(x) + y * y });
      const fields = new Map(
        functions.map(([name, f]) => [name, { width: 1, tensor: false, values: sample(mesh, f) }]),
      );
      const result = runAdapt({ mesh, fields, cellFields: new Map() }, options);
      ({ mesh } = result);
      expectValid(mesh);
      const sizes = tagSizes(asSimplices(mesh)),
        before = tagSizes(start),
        digits = options.boundary === 'smooth' ? 1 : 8;
      expect(total(sizes.cells)).toBeCloseTo(total(before.cells), digits);
      for (const [tag, size] of before.facets) expect(sizes.facets.get(tag)).toBeCloseTo(size, digits);
    }
  },
  120_000,
);
