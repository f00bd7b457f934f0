const STRIDE = 3;
/** Room for an eight-node outline that six clips have each doubled in part. */
const CAPACITY = 64 * STRIDE;

/** A reusable polygon in the picture, with x, y and one interpolated value at each corner. */
export class Polygon {
  corners = new Float64Array(CAPACITY);
  length = 0;
  private spare = new Float64Array(CAPACITY);

  clear(): this {
    this.length = 0;
    return this;
  }

  push(x: number, y: number, value: number): this {
    this.corners[this.length++] = x;
    this.corners[this.length++] = y;
    this.corners[this.length++] = value;
    return this;
  }

  copy({ corners, length }: Polygon): this {
    for (let k = 0; k < length; k++) this.corners[k] = corners[k];
    this.length = length;
    return this;
  }

  /** Keeps the part where x (0), y (1) or the value (2) is above `limit` if `sign` is 1, or below it if -1. */
  clip(component: number, limit: number, sign: number): this {
    const { corners, spare, length } = this;
    let kept = 0;
    for (let a = 0; a < length; a += STRIDE) {
      const b = (a + STRIDE) % length;
      const here = sign * (corners[a + component] - limit),
        there = sign * (corners[b + component] - limit);
      if (here >= 0) for (let i = 0; i < STRIDE; i++) spare[kept++] = corners[a + i];
      if (here >= 0 === there >= 0) continue;
      // Starting from the nearer end keeps the digits when the other is far outside a zoomed window.
      const near = Math.abs(here) < Math.abs(there) ? a : b,
        far = a + b - near;
      const t = near === a ? here / (here - there) : there / (there - here);
      for (let i = 0; i < STRIDE; i++) spare[kept++] = corners[near + i] + t * (corners[far + i] - corners[near + i]);
    }
    this.corners = spare;
    this.spare = corners;
    this.length = kept;
    return this;
  }

  clipToFrame(width: number, height: number): this {
    const { corners } = this;
    for (let k = 0; k < this.length; k += STRIDE) {
      if (corners[k] >= 0 && corners[k] <= width && corners[k + 1] >= 0 && corners[k + 1] <= height) continue;
      return this.clip(0, 0, 1).clip(0, width, -1).clip(1, 0, 1).clip(1, height, -1);
    }
    return this;
  }

  signedArea(): number {
    const { corners: c, length } = this;
    let twice = 0;
    for (let k = STRIDE; k + STRIDE < length; k += STRIDE) {
      twice += (c[k] - c[0]) * (c[k + STRIDE + 1] - c[1]) - (c[k + 1] - c[1]) * (c[k + STRIDE] - c[0]);
    }
    return twice / 2;
  }
}
