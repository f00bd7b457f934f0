// The metric only predicts how far a facet strays from a curved wall, and it is scaled to meet a count. This stage
// measures it, and swaps or splits what strays too far.
import { misfit, strayingEdge } from '../constraints/curved';
import { Simplex } from '../mesh/simplex';
import { NO_VERTEX } from '../mesh/vertex';
import { mesh } from '../mesh/work-mesh';
import { distortionAt } from '../objective/distortion';
import { snapAll } from '../operators/snap';
import { splitEdge } from '../operators/split';
import { swapToFollowShape } from '../operators/swap';
import { MAX_SHAPE_ROUNDS, SHAPE_SPLIT_GROWTH, SHAPE_SPLIT_QUALITY } from '../tuning';
import { improve } from './improve';

export function followShape(): void {
  for (let round = 0; round < MAX_SHAPE_ROUNDS && mendStraying() > 0; round++) {
    snapAll();
    improve();
  }
}

function mendStraying(): i32 {
  let changes = 0;
  for (let dim = 1; dim < DIM; dim++) {
    const elements = mesh.simplices[dim];
    for (let index = 0, end = elements.end; index < end; index++) {
      const element = elements.at(index);
      if (!element.isAlive || element.frozen || misfit(dim, element) <= 1) continue;
      const edge = strayingEdge();
      if (DIM === 3 && dim === 2 && swapAnEdge(element)) {
        changes++;
        continue;
      }
      if (edge < 0) continue;
      const a = element.vertices[edge],
        b = element.vertices[(edge + 1) % (dim + 1)];
      changes += i32(splitEdge(a, b, 0.5, distortionAt(SHAPE_SPLIT_QUALITY), SHAPE_SPLIT_GROWTH) !== NO_VERTEX);
    }
  }
  return changes;
}

function swapAnEdge(facet: Simplex): bool {
  return (
    swapToFollowShape(facet.a, facet.b) || swapToFollowShape(facet.b, facet.c) || swapToFollowShape(facet.c, facet.a)
  );
}
