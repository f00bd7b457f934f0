// Symmetric tensors, stored as xx xy yy [xz yz zz].
import { Doubles } from './memory';

export const TENSOR_WIDTH = DIM === 2 ? 3 : 6;

/** vᵀ T v for v = (x, y, z). */
export function form(t: Doubles, x: f64, y: f64, z: f64): f64 {
  if (DIM === 2) return x * (t[0] * x + 2 * t[1] * y) + t[2] * y * y;
  return x * (t[0] * x + 2 * (t[1] * y + t[3] * z)) + y * (t[2] * y + 2 * t[4] * z) + t[5] * z * z;
}

/** uᵀ T v. */
export function product(t: Doubles, u: Doubles, v: Doubles): f64 {
  const inPlane = t[0] * u[0] * v[0] + t[1] * (u[0] * v[1] + u[1] * v[0]) + t[2] * u[1] * v[1];
  if (DIM === 2) return inPlane;
  return inPlane + t[3] * (u[0] * v[2] + u[2] * v[0]) + t[4] * (u[1] * v[2] + u[2] * v[1]) + t[5] * u[2] * v[2];
}

/** By elimination: the plain determinant of a stretched tensor is lost to cancellation. */
export function rootOfDeterminant(t: Doubles): f64 {
  const yy = t[2] - (t[1] * t[1]) / t[0];
  if (DIM === 2) return sqrt(t[0] * yy);
  const yz = t[4] - (t[1] * t[3]) / t[0];
  return sqrt(t[0] * yy * (t[5] - (t[3] * t[3]) / t[0] - (yz * yz) / yy));
}

/** Set by `decompose`, in no particular order. Unit eigenvector k starts at 3k. */
export const eigenvalues = changetype<Doubles>(memory.data(3 * 8));
export const eigenvectors = changetype<Doubles>(memory.data(9 * 8));
/** Off-diagonal entry k is the one in neither row k nor column k. */
const off = changetype<Doubles>(memory.data(3 * 8));
const MAX_SWEEPS = 12;

/** By Jacobi rotations, which keep the small eigenvalues of a stretched tensor (Demmel and Veselić, 1992). */
export function decompose(t: Doubles): void {
  for (let k = 0; k < 9; k++) eigenvectors[k] = f64(k % 4 === 0);
  eigenvalues[0] = t[0];
  eigenvalues[1] = t[2];
  off[2] = t[1];
  if (DIM === 2) return rotate(0, 1, 2);
  eigenvalues[2] = t[5];
  off[1] = t[3];
  off[0] = t[4];
  for (let sweep = 0; sweep < MAX_SWEEPS && (off[0] !== 0 || off[1] !== 0 || off[2] !== 0); sweep++) {
    rotate(0, 1, 2);
    rotate(0, 2, 1);
    rotate(1, 2, 0);
  }
}

function rotate(p: i32, q: i32, r: i32): void {
  const entry = off[r];
  off[r] = 0;
  if (abs(entry) <= 1e-17 * min(abs(eigenvalues[p]), abs(eigenvalues[q]))) return;
  const ratio = (eigenvalues[q] - eigenvalues[p]) / (2 * entry);
  const tangent = copysign(1 / (abs(ratio) + sqrt(ratio * ratio + 1)), ratio);
  const cosine = 1 / sqrt(1 + tangent * tangent),
    sine = tangent * cosine;
  eigenvalues[p] -= tangent * entry;
  eigenvalues[q] += tangent * entry;
  if (DIM === 3) turn(off, q, p, cosine, sine);
  for (let i = 0; i < DIM; i++) turn(eigenvectors, 3 * p + i, 3 * q + i, cosine, sine);
}

function turn(values: Doubles, p: i32, q: i32, cosine: f64, sine: f64): void {
  const atP = values[p],
    atQ = values[q];
  values[p] = cosine * atP - sine * atQ;
  values[q] = sine * atP + cosine * atQ;
}

/** In place. */
export function takeLogarithm(t: Doubles): void {
  decompose(t);
  for (let k = 0; k < TENSOR_WIDTH; k++) t[k] = 0;
  for (let k = 0; k < DIM; k++) {
    const value = Math.log(eigenvalues[k]),
      axis = eigenvectors.from(3 * k);
    for (let i = 0, at = 0; i < DIM; i++) for (let j = 0; j <= i; j++, at++) t[at] += value * axis[i] * axis[j];
  }
}
