// A cell's distortion is its mean ratio to the power -DIM, which needs no root: 1 for a cell that is regular in the
// metric, and Infinity for one that is flat or inverted. The metric is that of its densest vertex, as is the custom.
// The mean ratio is Liu and Joe's ("Relationship between tetrahedron shape measures", 1994).
import { squared } from '../base/numbers';
import { Vertex } from '../mesh/vertex';

/** These make it 1 for a regular cell. */
const SCALE = DIM === 2 ? 1.0 / 12 : 1.0 / 432;
/** Above this, the sign of a cell's volume is checked against round-off. */
const SUSPECT = 1e6;
const ROUND_OFF = 1e-14;

export function distortionAt(quality: f64): f64 {
  return 1 / (DIM === 2 ? quality * quality : quality * quality * quality);
}

export function qualityAt(distortion: f64): f64 {
  return 1 / (DIM === 2 ? sqrt(distortion) : Math.cbrt(distortion));
}

export function denser(one: Vertex, other: Vertex): Vertex {
  return select(other, one, other.density > one.density);
}

/** Here and elsewhere, d is ignored in 2D. */
export function distortionOf(a: Vertex, b: Vertex, c: Vertex, d: Vertex): f64 {
  const top = denser(denser(a, b), DIM === 2 ? c : denser(c, d)),
    m = top.metric;
  const bx = b.x - a.x,
    by = b.y - a.y,
    cx = c.x - a.x,
    cy = c.y - a.y;
  let jacobian: f64, squares: f64;
  if (DIM === 2) {
    const ex = cx - bx,
      ey = cy - by;
    jacobian = bx * cy - by * cx;
    squares =
      m[0] * (bx * bx + cx * cx + ex * ex) +
      m[1] * 2 * (bx * by + cx * cy + ex * ey) +
      m[2] * (by * by + cy * cy + ey * ey);
  } else {
    const bz = b.z - a.z,
      cz = c.z - a.z,
      dx = d.x - a.x,
      dy = d.y - a.y,
      dz = d.z - a.z;
    jacobian = bx * (cy * dz - cz * dy) + by * (cz * dx - cx * dz) + bz * (cx * dy - cy * dx);
    // Over the six edges, Σ e eᵀ is the same sum over the three vectors between the middles of opposite edges, doubled.
    const ux = bx + cx - dx,
      vx = bx - cx + dx,
      wx = cx + dx - bx;
    const uy = by + cy - dy,
      vy = by - cy + dy,
      wy = cy + dy - by;
    const uz = bz + cz - dz,
      vz = bz - cz + dz,
      wz = cz + dz - bz;
    squares =
      m[0] * (ux * ux + vx * vx + wx * wx) +
      m[2] * (uy * uy + vy * vy + wy * wy) +
      m[5] * (uz * uz + vz * vz + wz * wz) +
      2 *
        (m[1] * (ux * uy + vx * vy + wx * wy) +
          m[3] * (ux * uz + vx * vz + wx * wz) +
          m[4] * (uy * uz + vy * vz + wy * wz));
  }
  const distortion = (SCALE * squares * squares * (DIM === 2 ? 1 : squares)) / squared(jacobian * top.density);
  if (!(jacobian > 0 && squares > 0 && distortion > 0.25)) return Infinity;
  return distortion < SUSPECT || isSurelyPositive(a, b, c, DIM === 2 ? c : d, jacobian) ? distortion : Infinity;
}

/** Whether the volume stands clear of round-off, in whatever order another program multiplies it out. */
function isSurelyPositive(a: Vertex, b: Vertex, c: Vertex, d: Vertex, jacobian: f64): bool {
  let box = 1.0;
  for (let k = 0; k < DIM; k++) {
    const highest = max(max(a.point[k], b.point[k]), max(c.point[k], d.point[k]));
    box *= highest - min(min(a.point[k], b.point[k]), min(c.point[k], d.point[k]));
  }
  return jacobian > ROUND_OFF * box;
}
