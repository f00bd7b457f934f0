import { arcCurvature, type CubicArcs, evaluateArc } from './arcs.js';
import { addScaled, between, dot, length3, normalise, setScaled } from '../../math/vectors.js';
import { moveOntoCurve } from '../primitives/exact-curves.js';
import { isSettled, MOST_STEPS, type Walker } from '../walker.js';

export class ArcWalker implements Walker {
  readonly point = new Float64Array(3);
  readonly direction = new Float64Array(3);
  gap = 0.5;
  atRim = false;
  private readonly points: Float64Array;
  private readonly arcs: CubicArcs;
  private readonly jet = new Float64Array(9);
  private readonly offset = new Float64Array(3);
  private line = 0;
  private share = 0.5;

  constructor(points: Float64Array, arcs: CubicArcs) {
    this.points = points;
    this.arcs = arcs;
  }

  walk(line: number, target: Float64Array): number {
    const { points, point, jet } = this;
    const { nodes, opposite, entity, exact } = this.arcs;
    // Never turning back makes the walk end; the count stops it on a loop whose centre is the target.
    for (let entered = -1, left = nodes.length; left > 0; left--) {
      this.solve(line, target);
      const end = 2 * line + (this.share === 1 ? 1 : 0);
      if ((this.share > 0 && this.share < 1) || end === entered || opposite[end] < 0) break;
      entered = opposite[end];
      line = entered >> 1;
    }
    line = this.line;
    this.atRim = (this.share === 0 || this.share === 1) && opposite[2 * line + this.share] < 0;
    setScaled(point, 0, 1, points, 3 * nodes[2 * line + (this.share === 1 ? 1 : 0)]);
    if (this.share < 1) addScaled(point, 0, 1, jet, 0);
    const curve = exact?.curves[entity[line]];
    if (curve && this.share > 0 && this.share < 1) {
      moveOntoCurve(curve, exact.residuals, line, this.share, point);
      this.gap = length3(target[0] - point[0], target[1] - point[1], target[2] - point[2]);
    }
    setScaled(this.direction, 0, 1, jet, 3);
    normalise(this.direction, 0);
    return line;
  }

  curvature(out: Float64Array): void {
    const { points, arcs, line, share, direction } = this;
    // A chord from here may run either way, so the middles of both arcs count too.
    const other = arcs.opposite[2 * line + Math.round(share)];
    const largest = Math.max(
      arcCurvature(points, arcs, line, share),
      arcCurvature(points, arcs, line, 0.5),
      other < 0 ? 0 : arcCurvature(points, arcs, other >> 1, 0.5),
    );
    for (let i = 0, at = 0; i < 3; i++) for (let j = 0; j <= i; j++) out[at++] = largest * direction[i] * direction[j];
  }

  private solve(line: number, target: Float64Array): void {
    const { points, arcs, jet, offset } = this;
    const a = arcs.nodes[2 * line];
    setScaled(offset, 0, 1, target, 0);
    addScaled(offset, 0, -1, points, 3 * a);
    between(points, a, arcs.nodes[2 * line + 1], jet, 0);
    const length = length3(jet[0], jet[1], jet[2]);
    let share = clamp(dot(offset, 0, jet, 0) / dot(jet, 0, jet, 0));
    for (let step = 0, settled = false; ; step++) {
      evaluateArc(points, arcs, line, share, jet);
      const x = offset[0] - jet[0],
        y = offset[1] - jet[1],
        z = offset[2] - jet[2];
      this.gap = length3(x, y, z);
      if (settled || step === MOST_STEPS) break;
      const speed = dot(jet, 3, jet, 3),
        stiffness = Math.max(speed / 4, speed - (x * jet[6] + y * jet[7] + z * jet[8]));
      const next = clamp(share + (x * jet[3] + y * jet[4] + z * jet[5]) / stiffness);
      settled = isSettled(Math.abs(next - share) * length, this.gap, length);
      share = next;
    }
    this.line = line;
    this.share = share;
  }
}

const clamp = (share: number): number => Math.min(1, Math.max(0, share));
