import { Doubles } from '../base/memory';
import { TENSOR_WIDTH } from '../base/tensor';

export const SAMPLE_WIDTH = DIM + TENSOR_WIDTH;
/** A Hessian and a gradient. */
export const COMPONENT_WIDTH = TENSOR_WIDTH + DIM;

/** A point with the tensors there. Its row of derivatives, if the problem has any, follows the SAMPLE_WIDTH numbers. */
@unmanaged
export class Sample {
  x: f64;
  y: f64;

  @inline get z(): f64 {
    return DIM === 3 ? this.point[2] : 0;
  }

  @inline get point(): Doubles {
    return changetype<Doubles>(this);
  }

  @inline get metric(): Doubles {
    return this.point.from(DIM);
  }

  @inline get derivatives(): Doubles {
    return this.point.from(SAMPLE_WIDTH);
  }
}

/** DIM! times the signed volume. */
export function jacobianOf(a: Sample, b: Sample, c: Sample, d: Sample): f64 {
  const bx = b.x - a.x,
    by = b.y - a.y,
    cx = c.x - a.x,
    cy = c.y - a.y;
  if (DIM === 2) return bx * cy - by * cx;
  const cz = c.z - a.z,
    dx = d.x - a.x,
    dy = d.y - a.y,
    dz = d.z - a.z;
  return bx * (cy * dz - cz * dy) + by * (cz * dx - cx * dz) + (b.z - a.z) * (cx * dy - cy * dx);
}
