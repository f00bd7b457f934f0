// Each case starts from a coarse unit box, and is adapted several times on data sampled afresh, as in a solver loop.

export type AtPoint<Value> = (x: number, y: number, z: number) => Value;

export interface Case {
  name: string;
  dim: 2 | 3;
  rounds: number;
  metric?: AtPoint<number[]>;
  field?: AtPoint<number>;
  norm?: 'L2' | 'H1' | 'Linf';
  vertices?: number;
}

const { abs, exp, hypot, min, PI, sin, sinh, SQRT2, tanh } = Math;

/** Size `first` along the unit vector (c, s), `second` across it, and in 3D `third` along z. */
function tensor(c: number, s: number, first: number, second: number, third?: number): number[] {
  const excess = 1 / first ** 2 - 1 / second ** 2,
    base = 1 / second ** 2;
  return [base + excess * c * c, excess * c * s, base + excess * s * s, ...(third ? [0, 0, 1 / third ** 2] : [])];
}

// The linear and polar-2 metrics are those of the Unstructured Grid Adaptation Working Group, scaled.
const layerSize = (height: number): number => 0.001 + 0.198 * abs(height - 0.5);

const polar =
  (scale: number, third?: number): AtPoint<number[]> =>
  (x, y) => {
    const r = hypot(x, y),
      tangential = 0.025 + 0.075 * min(1, 10 * abs(r - 0.5));
    return tensor(r > 0 ? x / r : 1, r > 0 ? y / r : 0, scale * layerSize(r), scale * tangential, third);
  };

export const METRIC_CASES: Case[] = [
  { name: 'linear-2d', dim: 2, rounds: 6, metric: (_, y) => tensor(0, 1, layerSize(y) / 5, 0.02) },
  { name: 'polar-2d', dim: 2, rounds: 6, metric: polar(0.2) },
  { name: 'large-2d', dim: 2, rounds: 3, metric: polar(0.04) },
  { name: 'linear-3d', dim: 3, rounds: 6, metric: (_x, _y, z) => tensor(1, 0, 0.1, 0.1, layerSize(z)) },
  { name: 'polar-3d', dim: 3, rounds: 6, metric: polar(1, 0.1) },
  { name: 'large-3d', dim: 3, rounds: 3, metric: polar(0.5, 0.05) },
];

const FIELDS: Record<string, AtPoint<number>> = {
  front: (x, y) => (2 * y - 1) * ((2 * x - 1) ** 2 + (2 * y - 1) ** 2) + tanh(10 * sin(10 * y - 5) - 40 * x + 20),
  wall: (x, y) => 4 * y * (1 - y) * (1 - x - exp(-100 * x)),
  waves: (x, y) => sin(2 * PI * x) * sin(3 * PI * y),
  shell: (x, y, z) => tanh(25 * hypot(x, y, z) - 17.5),
  harmonic: (x, y, z) => sin(1.5 * x) * sin(1.5 * y) * sinh(1.5 * SQRT2 * z),
};

export const FIELD_CASES: Case[] = [
  'front-L2',
  'wall-L2',
  'waves-L2',
  'front-H1',
  'wall-H1',
  'front-Linf',
  'shell-L2',
  'harmonic-L2',
].map((name) => {
  const [fieldName, norm] = name.split('-'),
    field = FIELDS[fieldName];
  const dim = field.length as 2 | 3;
  return { name, dim, rounds: 6, field, norm: norm as Case['norm'], vertices: dim === 2 ? 10_000 : 15_000 };
});
