// The gradient of a cell's error is linear, and at vertex i it is Σ dᵢⱼ ∇λⱼ. Here all are times the Jacobian.
import { Doubles } from '../base/memory';
import { larger, squared } from '../base/numbers';
import { form } from '../base/tensor';
import { Sample } from '../input/sample';

/** ∇λ for each vertex, 3 numbers each. */
const slopes = changetype<Doubles>(memory.data(12 * 8));

export function findSlopes(a: Sample, b: Sample, c: Sample, d: Sample): void {
  if (DIM === 2) {
    setSlope(1, c.y - a.y, a.x - c.x, 0);
    setSlope(2, a.y - b.y, b.x - a.x, 0);
  } else {
    setNormal(1, a, c, d);
    setNormal(2, a, d, b);
    setNormal(3, a, b, c);
  }
  setSlope(
    0,
    -slopes[3] - slopes[6] - slopes[9],
    -slopes[4] - slopes[7] - slopes[10],
    -slopes[5] - slopes[8] - slopes[11],
  );
}

function setSlope(i: i32, x: f64, y: f64, z: f64): void {
  slopes[3 * i] = x;
  slopes[3 * i + 1] = y;
  if (DIM === 3) slopes[3 * i + 2] = z;
}

function setNormal(i: i32, a: Sample, b: Sample, c: Sample): void {
  const x = (b.y - a.y) * (c.z - a.z) - (b.z - a.z) * (c.y - a.y),
    y = (b.z - a.z) * (c.x - a.x) - (b.x - a.x) * (c.z - a.z);
  setSlope(i, x, y, (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x));
}

/** gᵀBg for g = p ∇λ₁ + q ∇λ₂ + r ∇λ₃. */
function squaredSize(diffusion: Doubles, p: f64, q: f64, r: f64): f64 {
  if (DIM === 2) return form(diffusion, p * slopes[3] + q * slopes[6], p * slopes[4] + q * slopes[7], 0);
  const x = p * slopes[3] + q * slopes[6] + r * slopes[9],
    y = p * slopes[4] + q * slopes[7] + r * slopes[10];
  return form(diffusion, x, y, p * slopes[5] + q * slopes[8] + r * slopes[11]);
}

/** The largest squared gradient, which is at a vertex. */
export function largestSquaredGradient(d: Doubles, identity: Doubles): f64 {
  if (DIM === 2) {
    const atEnds = larger(squaredSize(identity, d[2], d[1], 0), squaredSize(identity, -d[2], d[0] - d[2], 0));
    return larger(atEnds, squaredSize(identity, d[0] - d[1], -d[1], 0));
  }
  return larger(
    larger(squaredSize(identity, d[0], d[1], d[2]), squaredSize(identity, -d[0], d[3] - d[0], d[4] - d[0])),
    larger(
      squaredSize(identity, d[3] - d[1], -d[1], d[5] - d[1]),
      squaredSize(identity, d[4] - d[2], d[5] - d[2], -d[2]),
    ),
  );
}

/** The mean of ∇eᵀ B ∇e over the cell. */
export function meanSquaredGradient(d: Doubles, diffusion: Doubles): f64 {
  if (DIM === 2) {
    // At the middle of an edge ∇e is normal to that edge, and the midpoint rule is exact for its square.
    const first = squared(d[1] + d[2] - d[0]) * form(diffusion, slopes[0], slopes[1], 0),
      second = squared(d[2] + d[0] - d[1]) * form(diffusion, slopes[3], slopes[4], 0);
    return (first + second + squared(d[0] + d[1] - d[2]) * form(diffusion, slopes[6], slopes[7], 0)) * (1 / 12);
  }
  // A twentieth of the squares of the four values at the vertices and of their sum.
  const atVertices =
    squaredSize(diffusion, d[0], d[1], d[2]) +
    squaredSize(diffusion, -d[0], d[3] - d[0], d[4] - d[0]) +
    squaredSize(diffusion, d[3] - d[1], -d[1], d[5] - d[1]) +
    squaredSize(diffusion, d[4] - d[2], d[5] - d[2], -d[2]);
  const ofSum = squaredSize(diffusion, d[3] + d[4] - d[1] - d[2], d[3] + d[5] - d[0] - d[2], d[4] + d[5] - d[0] - d[1]);
  return (atVertices + ofSum) * (1 / 20);
}
