import { arcCurvature, type Curves, evaluateArc } from './curves.js';
import { addScaled, between, dot, length3, normalise, setScaled } from '../math/vectors.js';
import { isSettled, MOST_STEPS, type Walker } from './walker.js';

export class CurveWalker implements Walker {
  readonly point = new Float64Array(3);
  readonly direction = new Float64Array(3);
  gap = 0;
  private readonly points: Float64Array;
  private readonly curves: Curves;
  private readonly jet = new Float64Array(9);
  private readonly offset = new Float64Array(3);
  private line = 0;
  private share = 0;

  constructor(points: Float64Array, curves: Curves) {
    this.points = points;
    this.curves = curves;
  }

  walk(line: number, target: Float64Array): number {
    const { points, point, jet } = this;
    const { nodes, twin } = this.curves;
    // Never turning back makes the walk end; the count stops it on a loop whose centre is the target.
    for (let entered = -1, left = nodes.length; left > 0; left--) {
      this.solve(line, target);
      const end = 2 * line + (this.share === 1 ? 1 : 0);
      if ((this.share > 0 && this.share < 1) || end === entered || twin[end] < 0) break;
      entered = twin[end];
      line = entered >> 1;
    }
    line = this.line;
    setScaled(point, 0, 1, points, 3 * nodes[2 * line + (this.share === 1 ? 1 : 0)]);
    if (this.share < 1) addScaled(point, 0, 1, jet, 0);
    setScaled(this.direction, 0, 1, jet, 3);
    normalise(this.direction, 0);
    return line;
  }

  curvature(out: Float64Array): void {
    const { points, curves, line, share, direction } = this;
    // A chord from here may run either way, so the middles of both arcs count too.
    const other = curves.twin[2 * line + Math.round(share)];
    const largest = Math.max(
      arcCurvature(points, curves, line, share),
      arcCurvature(points, curves, line, 0.5),
      other < 0 ? 0 : arcCurvature(points, curves, other >> 1, 0.5),
    );
    for (let i = 0, at = 0; i < 3; i++) for (let j = 0; j <= i; j++) out[at++] = largest * direction[i] * direction[j];
  }

  private solve(line: number, target: Float64Array): void {
    const { points, curves, jet, offset } = this;
    const a = curves.nodes[2 * line];
    setScaled(offset, 0, 1, target, 0);
    addScaled(offset, 0, -1, points, 3 * a);
    between(points, a, curves.nodes[2 * line + 1], jet, 0);
    const length = length3(jet[0], jet[1], jet[2]);
    let share = clamp(dot(offset, 0, jet, 0) / dot(jet, 0, jet, 0));
    for (let step = 0, settled = false; ; step++) {
      evaluateArc(points, curves, line, share, jet);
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
