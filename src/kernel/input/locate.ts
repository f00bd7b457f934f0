import { List, LIST_BYTES } from '../base/list';
import { Doubles } from '../base/memory';
import { NONE } from '../shared';
import { InputCell, inputCell } from './background';

/** Barycentric coordinates above this count as inside; it absorbs round-off on thin cells. */
const INSIDE = -1e-9;
const MAX_STEPS = 400;
const MAX_FLOOD = 200;

/** Barycentric coordinates of the last point in the cell that was found, clamped into it. */
export const weights = changetype<Doubles>(memory.data(4 * 8));
const flooded = changetype<List<i32>>(memory.data(LIST_BYTES));

/** The cell that holds the point, or else the best near the end of a walk. A walk never crosses a slit or a gap. */
export function locate(point: Doubles, start: InputCell): InputCell {
  let cell = start;
  for (let step = 0, previous = NONE; step < MAX_STEPS; step++) {
    if (weigh(cell, point)) return cell;
    let exit = NONE,
      lowest = INSIDE;
    for (let i = 0; i <= DIM; i++) {
      const across = cell.neighbours[i];
      if (!(weights[i] < lowest && across >= 0 && across !== previous)) continue;
      lowest = weights[i];
      exit = across;
    }
    if (exit === NONE) break;
    previous = cell.number;
    cell = inputCell(exit);
  }
  return flood(point, cell);
}

/** Sets the weights, not clamped, and returns whether the point is inside. */
function weigh(cell: InputCell, point: Doubles): bool {
  const a = cell.vertices[0].point,
    b = cell.vertices[1].point,
    c = cell.vertices[2].point;
  const ax = a[0] - point[0],
    bx = b[0] - point[0],
    cx = c[0] - point[0];
  const ay = a[1] - point[1],
    by = b[1] - point[1],
    cy = c[1] - point[1];
  const ab = ax * by - ay * bx;
  if (DIM === 2) return setWeights(bx * cy - by * cx, cx * ay - cy * ax, ab, 0);
  const d = cell.vertices[3].point;
  const az = a[2] - point[2],
    bz = b[2] - point[2],
    cz = c[2] - point[2];
  const dx = d[0] - point[0],
    dy = d[1] - point[1],
    dz = d[2] - point[2];
  const cdx = cy * dz - cz * dy,
    cdy = cz * dx - cx * dz,
    cdz = cx * dy - cy * dx;
  const abx = ay * bz - az * by,
    aby = az * bx - ax * bz;
  return setWeights(
    bx * cdx + by * cdy + bz * cdz,
    -(ax * cdx + ay * cdy + az * cdz),
    dx * abx + dy * aby + dz * ab,
    -(cx * abx + cy * aby + cz * ab),
  );
}

function setWeights(a: f64, b: f64, c: f64, d: f64): bool {
  const inverse = 1 / (a + b + c + d);
  const inside = i32((weights[0] = a * inverse) >= INSIDE) & i32((weights[1] = b * inverse) >= INSIDE);
  return (inside & i32((weights[2] = c * inverse) >= INSIDE) & i32((weights[3] = d * inverse) >= INSIDE)) !== 0;
}

/** A walk can end at a concave boundary or in a loop; the cells round that place are then tried in turn. */
function flood(point: Doubles, start: InputCell): InputCell {
  let best = start,
    bestMargin = -Infinity;
  flooded.count = 0;
  flooded.push(start.number);
  for (let next = 0; next < flooded.count && bestMargin < INSIDE; next++) {
    const cell = inputCell(flooded.items[next]);
    weigh(cell, point);
    const margin = min(min(weights[0], weights[1]), min(weights[2], weights[DIM]));
    if (margin > bestMargin) {
      best = cell;
      bestMargin = margin;
    }
    // Just beyond a boundary side and within all others: no other cell is nearer.
    if (next === 0 && margin > -1e-3) break;
    for (let i = 0; i <= DIM && flooded.count < MAX_FLOOD; i++) {
      const across = cell.neighbours[i];
      if (across >= 0 && !flooded.includes(across)) flooded.push(across);
    }
  }
  weigh(best, point);
  let total = 0.0;
  for (let i = 0; i <= DIM; i++) total += weights[i] = weights[i] > 0 ? weights[i] : 0;
  for (let i = 0; i <= DIM; i++) weights[i] = total > 0 && total < Infinity ? weights[i] / total : 1 / f64(DIM + 1);
  return best;
}
