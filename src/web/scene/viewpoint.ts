import { extentOf } from '../../mesh/sizes.js';
import { type Axes, axesFrom, type Box, boxCorners, DEFAULT_VIEW, project, type Vector } from '../../render/camera.js';

const MAX_ELEVATION = Math.PI / 2 - 1e-6;
const MAX_ZOOM = 1e9;
const clamp = (value: number, low: number, high: number): number => Math.max(low, Math.min(high, value));

/** Where both panes look. Positions are from the middle of `box`, in units of its radius. */
export class Viewpoint {
  centre: Vector = [0, 0, 0];
  /** The magnification; at 1 the whole box fits. */
  zoom = 1;
  private azimuth = 0;
  private elevation = 0;
  private halfSize = [1, 1];

  constructor(
    readonly box: Box,
    readonly dim: number,
  ) {
    this.reset();
  }

  reset(): void {
    const [x, y, z] = DEFAULT_VIEW;
    this.centre = [0, 0, 0];
    this.zoom = 1;
    this.azimuth = Math.atan2(y, x);
    this.elevation = Math.atan2(z, Math.hypot(x, y));
    const corners = project(3, boxCorners(this.box), this.box, this.axes());
    this.halfSize = [0, 1].map((axis) => Math.max(1e-3, ...corners.filter((_, k) => k % 3 === axis)));
  }

  axes(): Axes {
    if (this.dim === 2) return axesFrom([0, 0, 1]);
    const level = Math.cos(this.elevation);
    return axesFrom([level * Math.cos(this.azimuth), level * Math.sin(this.azimuth), Math.sin(this.elevation)]);
  }

  /** Pixels for one unit of position, in a pane of this size. */
  scale(width: number, height: number): number {
    return 0.47 * this.zoom * Math.min(width / this.halfSize[0], height / this.halfSize[1]);
  }

  /** Moves the mesh right and down, in units of position. */
  pan(across: number, down: number): void {
    const { right, up } = this.axes();
    this.centre = this.centre.map((value, i) => clamp(value - across * right[i] + down * up[i], -3, 3)) as Vector;
  }

  /** Magnifies round the place that is `across` and `down` from the centre. */
  magnify(factor: number, across = 0, down = 0): void {
    const before = this.zoom;
    this.zoom = clamp(before * factor, 0.2, MAX_ZOOM);
    this.pan(across * (before / this.zoom - 1), down * (before / this.zoom - 1));
  }

  /** Centres on some points, and leaves `margin` times their extent round them. */
  closeInOn(points: Float64Array, margin: number): void {
    const { min, max } = extentOf({ dim: 3, points: this.positionsOf(points) });
    const extent = Math.max(...max.map((high, axis) => high - min[axis]));
    this.centre = min.map((low, axis) => (low + max[axis]) / 2) as Vector;
    this.zoom = clamp(Math.max(...this.halfSize) / (margin * extent), 1, MAX_ZOOM);
  }

  turn(across: number, down: number): void {
    this.azimuth -= across;
    this.elevation = clamp(this.elevation + down, -MAX_ELEVATION, MAX_ELEVATION);
  }

  positionsOf(points: Float64Array): Float64Array {
    return project(this.dim, points, this.box, axesFrom([0, 0, 1]));
  }

  /** The mesh coordinate that lies a share of the way along an axis of the box. */
  coordinateAt(axis: number, share: number): number {
    return this.box.low[axis] * (1 - share) + this.box.high[axis] * share;
  }
}
