/** The search ends when the least value is known to this share of the largest. */
const TOLERANCE = 1e-9;
const MAX_BOXES = 400;

/**
 * Finds the least value of a polynomial on the unit square or cube, given its coefficients in the tensor-product
 * Bernstein basis. They bound it from below and those at corners are values, so halving boxes closes in on it.
 */
export class BernsteinSearch {
  private readonly degree: number;
  private readonly size: number;
  /** The step between neighbouring coefficients along each axis. */
  private readonly strides: number[];
  private readonly corners: number[];
  /** For each axis, the first coefficient of every line along it. */
  private readonly lines: number[][];
  private readonly boxes: Float64Array;
  private readonly floors = new Float64Array(MAX_BOXES);
  private least = 0;

  constructor(dim: number, degree: number) {
    const order = degree + 1;
    this.degree = degree;
    this.size = order ** dim;
    this.strides = Array.from({ length: dim }, (_, axis) => order ** axis);
    const all = [...Array(this.size).keys()];
    const place = (k: number, stride: number): number => Math.floor(k / stride) % order;
    this.corners = all.filter((k) => this.strides.every((stride) => place(k, stride) % degree === 0));
    this.lines = this.strides.map((stride) => all.filter((k) => place(k, stride) === 0));
    this.boxes = new Float64Array(MAX_BOXES * this.size);
  }

  /** Applies a square matrix along every axis, in place: it turns values on a lattice into coefficients. */
  transform(matrix: number[][], values: Float64Array): void {
    const { degree, boxes: line } = this;
    for (let axis = 0; axis < this.strides.length; axis++) {
      const stride = this.strides[axis];
      for (const start of this.lines[axis]) {
        for (let i = 0; i <= degree; i++) line[i] = values[start + i * stride];
        for (let i = 0; i <= degree; i++) {
          let sum = 0;
          for (let j = 0; j <= degree; j++) sum += matrix[i][j] * line[j];
          values[start + i * stride] = sum;
        }
      }
    }
  }

  /** The least value of `sign` times the polynomial. `known` is a value that it takes; so is the result. */
  minimum(coefficients: Float64Array, sign: number, known: number): number {
    const { boxes, floors, size } = this;
    let scale = 0;
    for (let k = 0; k < size; k++) scale = Math.max(scale, Math.abs((boxes[k] = sign * coefficients[k])));
    this.least = known;
    this.inspect(0);
    for (let count = 1; count < MAX_BOXES; count++) {
      let lowest = 0;
      for (let box = 1; box < count; box++) if (floors[box] < floors[lowest]) lowest = box;
      if (!(floors[lowest] < this.least - TOLERANCE * scale)) break;
      this.halve(lowest * size, count * size, this.mostCurvedAxis(lowest * size));
      this.inspect(lowest);
      this.inspect(count);
    }
    return this.least;
  }

  private inspect(box: number): void {
    const { boxes, size } = this;
    let floor = Infinity;
    for (let k = box * size; k < (box + 1) * size; k++) floor = Math.min(floor, boxes[k]);
    this.floors[box] = floor;
    for (const corner of this.corners) this.least = Math.min(this.least, boxes[box * size + corner]);
  }

  private mostCurvedAxis(base: number): number {
    const { boxes } = this;
    let best = 0,
      most = -1;
    for (let axis = 0; axis < this.strides.length; axis++) {
      const stride = this.strides[axis];
      for (const start of this.lines[axis]) {
        for (let i = 1, at = base + start + stride; i < this.degree; i++, at += stride) {
          const bend = Math.abs(boxes[at - stride] - 2 * boxes[at] + boxes[at + stride]);
          if (bend <= most) continue;
          most = bend;
          best = axis;
        }
      }
    }
    return best;
  }

  /** De Casteljau: the box at `base` becomes its upper half, and the lower half goes to `spare`. */
  private halve(base: number, spare: number, axis: number): void {
    const { boxes, degree } = this;
    const stride = this.strides[axis];
    for (const start of this.lines[axis]) {
      for (let level = 0; level <= degree; level++) {
        boxes[spare + start + level * stride] = boxes[base + start];
        for (let i = level, at = base + start; i < degree; i++, at += stride) {
          boxes[at] = (boxes[at] + boxes[at + stride]) / 2;
        }
      }
    }
  }
}
