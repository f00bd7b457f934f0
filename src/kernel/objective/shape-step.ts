// Optimisation-based smoothing, one vertex at a time (Freitag and Knupp, "Tetrahedral mesh improvement via optimization
// of the element condition number", 2002), here by a Newton step on the distortions.
// With S the sum of a cell's squared lengths and J its Jacobian, its distortion is E = k S^DIM / J². The Hessian taken
// is E (DIM S''/S + c J' J'ᵀ/J²), with c = 0 for a regular cell: it is never indefinite.
import { Doubles } from '../base/memory';
import { form, product } from '../base/tensor';
import { Vertex } from '../mesh/vertex';
import { ring } from '../mesh/work-mesh';
import { OVER_RELAXATION, PENALTY_CAP } from '../tuning';
import { denser } from './distortion';
import { directions, objective, step } from './objective';

/** Of the energy round a vertex. */
const gradient = changetype<Doubles>(memory.data(3 * 8));
const hessian = changetype<Doubles>(memory.data(6 * 8));

/** Sets `step` to one Newton step with the metrics held still, and returns what it should gain. Needs v's `ring`. */
export function proposeShapeStep(v: Vertex): f64 {
  modelShapes(v);
  modelEdges(v);
  let gain = 0.0;
  step[0] = step[1] = step[2] = 0;
  // Conjugate directions solve the small system within any subspace.
  for (let i = 0; i < i32(v.classDim); i++) {
    const along = directions.from(3 * i),
      inverse = 1 / curvatureAlong(along);
    const slope = slopeAlong(along);
    gain += (slope * slope * inverse) / 2;
    addScaled(step, -OVER_RELAXATION * slope * inverse, along);
    for (let j = i + 1; j < i32(v.classDim); j++) {
      const later = directions.from(3 * j);
      addScaled(later, -product(hessian, along, later) * inverse, along);
    }
  }
  return gain;
}

/** Of the sum of the distortions round v. */
export function modelShapes(v: Vertex): void {
  if (DIM === 2) modelTriangles(v);
  else modelTetrahedra(v);
}

export function slopeAlong(direction: Doubles): f64 {
  return gradient[0] * direction[0] + gradient[1] * direction[1] + (DIM === 3 ? gradient[2] * direction[2] : -0.0);
}

export function curvatureAlong(direction: Doubles): f64 {
  return form(hessian, direction[0], direction[1], direction[2]);
}

function addScaled(to: Doubles, factor: f64, vector: Doubles): void {
  to[0] += factor * vector[0];
  to[1] += factor * vector[1];
  if (DIM === 3) to[2] += factor * vector[2];
}

function modelTriangles(v: Vertex): void {
  let gx = 0.0,
    gy = 0.0,
    hxx = 0.0,
    hxy = 0.0,
    hyy = 0.0;
  for (let k = 0, count = v.count; k < count; k++) {
    const corner = v.items[k],
      b = corner.next,
      c = corner.previous;
    const m = denser(v, denser(b, c)).metric;
    const xx = m[0],
      xy = m[1],
      yy = m[2];
    const bx = v.x - b.x,
      by = v.y - b.y,
      cx = v.x - c.x,
      cy = v.y - c.y;
    const sx = bx + cx,
      sy = by + cy,
      ex = bx - cx,
      ey = by - cy;
    const mx = xx * sx + xy * sy,
      my = xy * sx + yy * sy;
    const squares = (mx * sx + my * sy + 3 * (xx * ex * ex + 2 * xy * ex * ey + yy * ey * ey)) / 2;
    const energy = corner.simplex.distortion;
    const pull = (4 * energy) / squares,
      inverse = 1 / (bx * cy - by * cx);
    const nx = -ey * inverse,
      ny = ex * inverse,
      stiffness = 6 * (energy - 1);
    gx += pull * mx - 2 * energy * nx;
    gy += pull * my - 2 * energy * ny;
    hxx += 2 * pull * xx + stiffness * nx * nx;
    hxy += 2 * pull * xy + stiffness * nx * ny;
    hyy += 2 * pull * yy + stiffness * ny * ny;
  }
  gradient[0] = gx;
  gradient[1] = gy;
  hessian[0] = hxx;
  hessian[1] = hxy;
  hessian[2] = hyy;
}

function modelTetrahedra(v: Vertex): void {
  for (let k = 0; k < 3; k++) gradient[k] = hessian[k] = hessian[3 + k] = 0;
  for (let k = 0, count = v.count; k < count; k++) {
    const corner = v.items[k],
      b = corner.other(1),
      c = corner.other(2),
      d = corner.other(3);
    const m = denser(denser(v, b), denser(c, d)).metric;
    const cx = c.x - b.x,
      cy = c.y - b.y,
      cz = c.z - b.z;
    const dx = d.x - b.x,
      dy = d.y - b.y,
      dz = d.z - b.z;
    const ax = v.x - b.x,
      ay = v.y - b.y,
      az = v.z - b.z;
    const base =
      m[0] * (cx * (cx - dx) + dx * dx) +
      m[2] * (cy * (cy - dy) + dy * dy) +
      m[5] * (cz * (cz - dz) + dz * dz) +
      m[1] * (cx * (2 * cy - dy) + dx * (2 * dy - cy)) +
      m[3] * (cx * (2 * cz - dz) + dx * (2 * dz - cz)) +
      m[4] * (cy * (2 * cz - dz) + dy * (2 * dz - cz));
    const sx = 3 * ax - cx - dx,
      sy = 3 * ay - cy - dy,
      sz = 3 * az - cz - dz;
    const mx = m[0] * sx + m[1] * sy + m[3] * sz,
      my = m[1] * sx + m[2] * sy + m[4] * sz,
      mz = m[3] * sx + m[4] * sy + m[5] * sz;
    let nx = dy * cz - dz * cy,
      ny = dz * cx - dx * cz,
      nz = dx * cy - dy * cx;
    const energy = corner.simplex.distortion;
    const pull = (18 * energy) / (mx * sx + my * sy + mz * sz + 8 * base),
      inverse = 1 / (nx * ax + ny * ay + nz * az),
      stiffness = 4 * (energy - 1);
    nx *= inverse;
    ny *= inverse;
    nz *= inverse;
    gradient[0] += pull * mx - 2 * energy * nx;
    gradient[1] += pull * my - 2 * energy * ny;
    gradient[2] += pull * mz - 2 * energy * nz;
    hessian[0] += 3 * pull * m[0] + stiffness * nx * nx;
    hessian[1] += 3 * pull * m[1] + stiffness * nx * ny;
    hessian[2] += 3 * pull * m[2] + stiffness * ny * ny;
    hessian[3] += 3 * pull * m[3] + stiffness * nx * nz;
    hessian[4] += 3 * pull * m[4] + stiffness * ny * nz;
    hessian[5] += 3 * pull * m[5] + stiffness * nz * nz;
  }
}

function modelEdges(v: Vertex): void {
  const m = v.metric;
  for (let k = 0, count = ring.count; k < count; k++) {
    const other = ring.items[k];
    const x = v.x - other.x,
      y = v.y - other.y,
      z = v.z - other.z;
    const mx = m[0] * x + m[1] * y + (DIM === 3 ? m[3] * z : -0.0),
      my = m[1] * x + m[2] * y + (DIM === 3 ? m[4] * z : -0.0),
      mz = DIM === 3 ? m[3] * x + m[4] * y + m[5] * z : 0;
    const there = form(other.metric, x, y, z),
      length4 = (mx * x + my * y + (DIM === 3 ? mz * z : -0.0)) * there,
      inverse = 1 / length4;
    if (length4 + inverse - 2 > PENALTY_CAP) continue;
    // The gradient of ln l⁴ is this times Me.
    const rate = 4 * there * inverse;
    const pull = objective.lengthWeight * (length4 - inverse) * rate,
      stiffness = objective.lengthWeight * (length4 + inverse) * rate * rate;
    gradient[0] += pull * mx;
    gradient[1] += pull * my;
    hessian[0] += stiffness * mx * mx;
    hessian[1] += stiffness * mx * my;
    hessian[2] += stiffness * my * my;
    if (DIM === 2) continue;
    gradient[2] += pull * mz;
    hessian[3] += stiffness * mx * mz;
    hessian[4] += stiffness * my * mz;
    hessian[5] += stiffness * mz * mz;
  }
}
