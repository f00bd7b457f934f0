import { isOutOfTime } from '../host';
import { renumber } from '../mesh/order';
import { mesh } from '../mesh/work-mesh';
import { useShapeObjective } from '../objective/objective';
import { balance, findShortfalls } from './balance';
import { finishPass } from './finish';
import { improve } from './improve';
import { markFarOutOfRange, splitAndCollapse } from './lengths';
import { removeSlivers } from './slivers';

const MAX_ROUGH_PASSES = 60;
/** A stage has settled when a pass changes no more than this share of the vertices. */
const LENGTHS_SETTLED = 0.03,
  BALANCE_SETTLED = 0.01;
/** After changes at this share of the vertices, renumbering them pays for itself. */
const SCATTERED = 0.3;

/** Makes the edges of unit length and the cells regular in the metric. */
export function fitMetric(): void {
  useShapeObjective();
  meetLengthsRoughly();
  meetDensity();
  for (let pass = 0; pass < 2 && !isOutOfTime(); pass++)
    if (splitAndCollapse(0.71, 1.41, 1.5, 0.45) + improve() === 0) break;
  for (let pass = 0; pass < 4 && !isOutOfTime(); pass++) if (removeSlivers() === 0 || improve() === 0) break;
  finishPass();
  markFarOutOfRange();
}

function meetLengthsRoughly(): void {
  for (let pass = 0, scattered = 0; pass < MAX_ROUGH_PASSES && !isOutOfTime(); pass++) {
    const changes = splitAndCollapse(0.67, 1.5, 1.6, 0.3);
    scattered += changes;
    if (scattered > SCATTERED * mesh.vertices.count) {
      renumber();
      scattered = 0;
    }
    improve();
    if (changes <= LENGTHS_SETTLED * mesh.vertices.count) return;
  }
}

function meetDensity(): void {
  for (let pass = 0; pass < 2 && !isOutOfTime(); pass++) {
    findShortfalls();
    const changes = balance(Infinity);
    if (improve() > 0) improve();
    if (changes <= BALANCE_SETTLED * mesh.vertices.count) return;
  }
}
