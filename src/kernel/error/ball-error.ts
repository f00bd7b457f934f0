// The error round one vertex as it moves. Only the edges from it change, and each of those serves several cells.
import { List, LIST_BYTES } from '../base/list';
import { Doubles } from '../base/memory';
import { Corner } from '../mesh/simplex';
import { Vertex } from '../mesh/vertex';
import { ring } from '../mesh/work-mesh';
import { edgeCoefficient, COEFFICIENTS_WIDTH, UNCERTAINTY, findFarCoefficients, spokeEdge } from './edge-coefficients';
import { energyOfCoefficients } from './error-objective';
import { componentCount } from './sides';

/** For each cell and component: its row of coefficients, and the uncertainty of its far edges. */
const cells = changetype<List<f64>>(memory.data(LIST_BYTES));
const farUncertainties = changetype<List<f64>>(memory.data(LIST_BYTES));
/** For each neighbour and component: the coefficient and the uncertainty of the edge to it. */
const spokes = changetype<List<f64>>(memory.data(LIST_BYTES));

/** Needs v's `ring`. It keeps each neighbour's place there in its mark, as a number that `newMark` never gives. */
export function prepareBall(v: Vertex): void {
  const components = componentCount();
  cells.reserve(COEFFICIENTS_WIDTH * components * v.count);
  farUncertainties.reserve(components * v.count);
  spokes.reserve(2 * components * ring.count);
  for (let k = 0; k < ring.count; k++) ring.items[k].mark = ~k;
  for (let k = 0, row = 0; k < v.count; k++) {
    const b = vertexAfter(v.items[k], 1).sample,
      c = vertexAfter(v.items[k], 2).sample,
      d = vertexAfter(v.items[k], 3).sample;
    for (let component = 0; component < components; component++, row++)
      farUncertainties.items[row] = findFarCoefficients(cells.items.from(COEFFICIENTS_WIDTH * row), component, b, c, d);
  }
}

/** Of the cells at v, less that of their shapes. */
export function ballEnergy(v: Vertex): f64 {
  const components = componentCount();
  for (let k = 0, spoke = spokes.items; k < ring.count; k++) {
    for (let component = 0; component < components; component++, spoke = spoke.from(2))
      spoke[1] = edgeCoefficient(spoke, component, v.sample, ring.items[k].sample);
  }
  let sum = 0.0;
  for (let k = 0; k < v.count; k++) {
    const b = vertexAfter(v.items[k], 1),
      c = vertexAfter(v.items[k], 2),
      d = vertexAfter(v.items[k], 3);
    const coefficients = cells.items.from(COEFFICIENTS_WIDTH * components * k);
    for (let component = 0; component < components; component++) {
      const row = coefficients.from(COEFFICIENTS_WIDTH * component);
      let uncertainty =
        farUncertainties.items[components * k + component] +
        takeSpoke(row, 1, b, component) +
        takeSpoke(row, 2, c, component);
      if (DIM === 3) uncertainty += takeSpoke(row, 3, d, component);
      row[UNCERTAINTY] = uncertainty;
    }
    sum += energyOfCoefficients(coefficients, v, b, c, d);
  }
  return sum;
}

function vertexAfter(corner: Corner, i: i32): Vertex {
  return DIM === 3 ? corner.other(i) : i === 1 ? corner.next : corner.previous;
}

function takeSpoke(row: Doubles, i: i32, end: Vertex, component: i32): f64 {
  const spoke = spokes.items.from(2 * (componentCount() * ~end.mark + component));
  row[spokeEdge(i)] = spoke[0];
  return spoke[1];
}
