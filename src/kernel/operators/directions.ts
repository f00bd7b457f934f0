import { Doubles } from '../base/memory';
import { Vertex } from '../mesh/vertex';

const normal = changetype<Doubles>(memory.data(3 * 8));

/** Writes `classDim` vectors that span the entity at v, 3 numbers each. Those of an axis-aligned entity have exact zeros. */
export function findDirections(v: Vertex, directions: Doubles): void {
  const one = f64(i32(v.classDim) === DIM);
  directions[1] = directions[2] = directions[3] = directions[5] = directions[6] = directions[7] = 0;
  directions[0] = directions[4] = directions[8] = one;
  if (i32(v.classDim) === DIM) return;
  if (DIM === 3 && v.classDim === 2) return spanSurface(v, directions);
  const a = v.corners(1).items[0].other(1),
    b = v.corners(1).items[1].other(1);
  for (let k = 0; k < DIM; k++) directions[k] = b.point[k] - a.point[k];
}

function spanSurface(v: Vertex, directions: Doubles): void {
  const corners = v.corners(2);
  normal[0] = normal[1] = normal[2] = 0;
  for (let k = 0; k < corners.count; k++) {
    const a = corners.items[k].simplex.a,
      b = corners.items[k].simplex.b,
      c = corners.items[k].simplex.c;
    const x = (b.y - a.y) * (c.z - a.z) - (b.z - a.z) * (c.y - a.y),
      y = (b.z - a.z) * (c.x - a.x) - (b.x - a.x) * (c.z - a.z),
      z = (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
    // Users list facets in either orientation.
    const sign = x * normal[0] + y * normal[1] + z * normal[2] < 0 ? -1.0 : 1.0;
    normal[0] += sign * x;
    normal[1] += sign * y;
    normal[2] += sign * z;
  }
  let steepest = 2;
  for (let axis = 1; axis >= 0; axis--) if (abs(normal[axis]) > abs(normal[steepest])) steepest = axis;
  for (let k = 0; k < 2; k++) {
    const axis = (steepest + 1 + k) % 3;
    directions[3 * k + axis] = 1;
    directions[3 * k + steepest] = -normal[axis] / normal[steepest];
  }
}
