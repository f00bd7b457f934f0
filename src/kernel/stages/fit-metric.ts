import { isOutOfTime } from '../host';
import { renumber } from '../mesh/order';
import { mesh } from '../mesh/work-mesh';
import { useShapeObjective } from '../objective/objective';
import {
  BALANCE_PASSES,
  BALANCE_SETTLED,
  FINE,
  FINE_PASSES,
  LENGTHS_SETTLED,
  MAX_ROUGH_PASSES,
  RENUMBER_AFTER,
  ROUGH,
  SLIVER_PASSES,
  STALLED_DECAY,
  STALLED_NET_SHARE,
  STALLED_PASSES,
} from '../tuning';
import { balance, findShortfalls } from './balance';
import { finishPass } from './finish';
import { improve } from './improve';
import { markFarOutOfRange, splitAndCollapse } from './lengths';
import { removeSlivers } from './slivers';
import { refineThinParts } from './thin-parts';

/**
 * Makes the edges of unit length and the cells regular in the metric, by local mesh modification (Li, Shephard and
 * Beall, "3D anisotropic mesh adaptation by mesh modification", 2005).
 */
export function fitMetric(): void {
  useShapeObjective();
  meetLengthsRoughly();
  meetDensity();
  for (let pass = 0; pass < FINE_PASSES && !isOutOfTime(); pass++) if (splitAndCollapse(FINE) + improve() === 0) break;
  for (let pass = 0; pass < SLIVER_PASSES && !isOutOfTime(); pass++)
    if (removeSlivers() === 0 || improve() === 0) break;
  refineThinParts();
  finishPass();
  markFarOutOfRange();
}

/** Where the metric is rough, as at a shock, splits and collapses can undo each other for ever. That counts as done. */
function meetLengthsRoughly(): void {
  let fewest = Infinity;
  for (let pass = 0, scattered = 0, stalled = 0; pass < MAX_ROUGH_PASSES && !isOutOfTime(); pass++) {
    const before = mesh.vertices.count,
      changes = splitAndCollapse(ROUGH);
    scattered += changes;
    if (scattered > RENUMBER_AFTER * mesh.vertices.count) {
      renumber();
      scattered = 0;
    }
    improve();
    const cancels = abs(mesh.vertices.count - before) < STALLED_NET_SHARE * changes;
    stalled = cancels && changes > STALLED_DECAY * fewest ? stalled + 1 : 0;
    fewest = min(fewest, f64(changes));
    if (changes <= LENGTHS_SETTLED * mesh.vertices.count || stalled === STALLED_PASSES) return;
  }
}

function meetDensity(): void {
  for (let pass = 0; pass < BALANCE_PASSES && !isOutOfTime(); pass++) {
    findShortfalls();
    const changes = balance(Infinity);
    if (improve() > 0) improve();
    if (changes <= BALANCE_SETTLED * mesh.vertices.count) return;
  }
}
