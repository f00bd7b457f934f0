import { length3 } from '../../math/vectors.js';

/**
 * A plane, cylinder, cone, sphere or torus. Each is a line or a circle, its profile, turned about an axis. The profile is
 * given by a point on it, its normal and its curvature, which stays well conditioned however flat it is (Lukács, Marshall
 * and Martin, 1998). A circle in 2D is a cylinder along z.
 */
export interface Primitive {
  kind: 'plane' | 'cylinder' | 'cone' | 'sphere' | 'torus';
  /** A point on the axis, and its unit direction. */
  origin: Float64Array;
  axis: Float64Array;
  /** A point of the profile: its distance from the axis, and its height along it. */
  radius: number;
  height: number;
  /** The profile's unit normal there: its parts away from the axis and along it. */
  normalOut: number;
  normalUp: number;
  /** The profile's curvature: positive if it curves away from its normal. */
  curvature: number;
}

/** Every primitive is made here, so that all share one layout in memory. */
export const createPrimitive = (
  kind: Primitive['kind'],
  origin: Float64Array,
  axis: Float64Array,
  [radius, height]: number[],
  [normalOut, normalUp]: number[] = [1, 0],
  curvature = 0,
): Primitive => ({ kind, origin, axis, radius, height, normalOut, normalUp, curvature });

/** Where a point lies relative to a primitive. */
export class PrimitiveProbe {
  /** The primitive's unit normal at the nearest point. */
  readonly normal = new Float64Array(3);
  /** The unit vector away from the axis, or zero on it. */
  readonly outward = new Float64Array(3);
  /** The point's cylindrical coordinates, and the normal's. */
  radius = 0.5;
  height = 0.5;
  normalOut = 0.5;
  normalUp = 0.5;
  /** Signed: positive on the side of the normal. */
  distance = 0.5;

  measure(primitive: Primitive, points: Float64Array, at: number): number {
    const { origin, axis, curvature } = primitive;
    const { normal, outward } = this;
    let x = points[at] - origin[0],
      y = points[at + 1] - origin[1],
      z = points[at + 2] - origin[2];
    const height = (this.height = x * axis[0] + y * axis[1] + z * axis[2]);
    x -= height * axis[0];
    y -= height * axis[1];
    z -= height * axis[2];
    const radius = (this.radius = length3(x, y, z));
    const scale = radius > 0 ? 1 / radius : 0;
    outward[0] = scale * x;
    outward[1] = scale * y;
    outward[2] = scale * z;
    const u = radius - primitive.radius,
      v = height - primitive.height;
    const out = primitive.normalOut + curvature * u,
      up = primitive.normalUp + curvature * v;
    const length = Math.sqrt(out * out + up * up);
    this.normalOut = length > 0 ? out / length : 1;
    this.normalUp = length > 0 ? up / length : 0;
    for (let i = 0; i < 3; i++) normal[i] = this.normalOut * outward[i] + this.normalUp * axis[i];
    return (this.distance = ((out + primitive.normalOut) * u + (up + primitive.normalUp) * v) / (1 + length));
  }

  /** The curvature round the axis, at the nearest point to the one measured last. */
  hoopCurvature({ kind, curvature }: Primitive): number {
    if (kind === 'sphere') return curvature;
    const radius = this.radius - this.distance * this.normalOut;
    return radius > 0 ? this.normalOut / radius : 0;
  }

  /** Writes the curvature there as a tensor in space. */
  curvature(primitive: Primitive, out: Float64Array): void {
    const { normal, outward, normalOut, normalUp } = this;
    const { axis } = primitive;
    const hoop = this.hoopCurvature(primitive);
    const meridian = (i: number): number => normalOut * axis[i] - normalUp * outward[i];
    for (let i = 0, at = 0; i < 3; i++) {
      for (let j = 0; j <= i; j++) {
        const tangential = (i === j ? 1 : 0) - normal[i] * normal[j];
        out[at++] = hoop * tangential + (primitive.curvature - hoop) * meridian(i) * meridian(j);
      }
    }
  }
}
