// The metric only predicts how far a facet strays from a curved wall, and it is scaled to meet a count. This stage
// measures it, and splits what strays too far.
import { misfit, strayingEdge } from '../constraints/curved';
import { NO_VERTEX } from '../mesh/vertex';
import { mesh } from '../mesh/work-mesh';
import { distortionAt } from '../objective/distortion';
import { snapAll } from '../operators/snap';
import { splitEdge } from '../operators/split';
import { MAX_SHAPE_ROUNDS, SHAPE_SPLIT_GROWTH, SHAPE_SPLIT_QUALITY } from '../tuning';
import { improve } from './improve';

export function followShape(): void {
  for (let round = 0; round < MAX_SHAPE_ROUNDS && splitStraying() > 0; round++) {
    snapAll();
    improve();
  }
}

function splitStraying(): i32 {
  let splits = 0;
  for (let dim = 1; dim < DIM; dim++) {
    const elements = mesh.simplices[dim];
    for (let index = 0, end = elements.end; index < end; index++) {
      const element = elements.at(index);
      if (!element.isAlive || element.frozen || misfit(dim, element) <= 1) continue;
      const edge = strayingEdge();
      if (edge < 0) continue;
      const a = element.vertices[edge],
        b = element.vertices[(edge + 1) % (dim + 1)];
      splits += i32(splitEdge(a, b, 0.5, distortionAt(SHAPE_SPLIT_QUALITY), SHAPE_SPLIT_GROWTH) !== NO_VERTEX);
    }
  }
  return splits;
}
