import { TriangleFrame } from './vectors.js';

/** The point of a line or triangle that is nearest to a target. The methods return its squared distance. */
export class NearestPoint {
  /** Its barycentric coordinates: exactly 0 for the vertices that play no part. */
  readonly weights = new Float64Array(3);
  private readonly frame = new TriangleFrame();
  private share = 0;

  onElement(
    points: Float64Array,
    nodes: ArrayLike<number>,
    width: number,
    element: number,
    target: Float64Array,
  ): number {
    const { weights, frame } = this;
    const at = width * element;
    if (width === 3) {
      frame.setFacet(points, nodes, element);
      const gap = frame.locate(target, 0);
      if (frame.weights[0] >= 0 && frame.weights[1] >= 0 && frame.weights[2] >= 0) {
        for (let k = 0; k < 3; k++) weights[k] = frame.weights[k];
        return gap * gap;
      }
    }
    let least = Infinity;
    for (let i = 0; i < (width === 3 ? 3 : 1); i++) {
      const j = (i + 1) % 3,
        k = (i + 2) % 3;
      if (width === 3 && frame.weights[k] >= 0 && frame.height > 0) continue;
      const squared = this.onSegment(points, 3 * nodes[at + i], 3 * nodes[at + j], target);
      if (squared >= least) continue;
      least = squared;
      weights[i] = 1 - this.share;
      weights[j] = this.share;
      weights[k] = 0;
    }
    return least;
  }

  private onSegment(points: Float64Array, a: number, b: number, target: Float64Array): number {
    const ex = points[b] - points[a],
      ey = points[b + 1] - points[a + 1],
      ez = points[b + 2] - points[a + 2];
    const x = target[0] - points[a],
      y = target[1] - points[a + 1],
      z = target[2] - points[a + 2];
    const along = x * ex + y * ey + z * ez;
    const share = (this.share = along <= 0 ? 0 : Math.min(1, along / (ex * ex + ey * ey + ez * ez)));
    return (x - share * ex) ** 2 + (y - share * ey) ** 2 + (z - share * ez) ** 2;
  }
}
