import { List, LIST_BYTES } from '../base/list';
import { allocateZeros, Doubles, Row } from '../base/memory';
import { form } from '../base/tensor';
import { Sample, SAMPLE_WIDTH } from '../input/sample';
import { problem } from '../problem';
import { ON_FROZEN, ON_SEAM } from '../shared';
import { Corner } from './simplex';

/** After the fields come room for a usual number of corners, the density, and the sample. */
const CORNERS = 48;
const USUAL_CORNERS = DIM === 2 ? 8 : 36;
const DENSITY = CORNERS + 4 * USUAL_CORNERS;
const SAMPLE = DENSITY + 8;
export const VERTEX_BYTES = SAMPLE + 8 * SAMPLE_WIDTH;

/** What a vertex inside a region has of facets, ridges and periodic copies. */
const NOTHING = memory.data(2 * LIST_BYTES);

export const NO_VERTEX = changetype<Vertex>(0);

/** As a list, it holds its corners of cells. A removed vertex has none, and no flags. */
@unmanaged
export class Vertex extends List<Corner> {
  flags: u16;
  /** The dimension of the entity that it may move in: 0 for a corner, DIM inside a region. */
  classDim: u8;
  /** Whether it is in the displacement at hand. */
  displaced: bool;
  /** Its number in its pool. */
  index: i32;
  /** For whoever needs to tick vertices off. See `newMark`. */
  mark: i32;
  /** These three mean what they do in `MeshArrays`. */
  backgroundCell: i32;
  geometryElement: i32;
  origin: i32;
  /** In the `MeshArrays` that it came from. */
  number: i32;
  /** Its lists of corners of lower dimensions, then its periodic copies. */
  boundary: usize;
  /** How many vertices its share of the mesh lacks. */
  shortfall: f32;

  /** √det of the metric: metric volume for each unit of volume. */
  @inline get density(): f64 {
    return load<f64>(changetype<usize>(this), DENSITY);
  }

  set density(value: f64) {
    store<f64>(changetype<usize>(this), value, DENSITY);
  }

  @inline get sample(): Sample {
    return changetype<Sample>(changetype<usize>(this) + SAMPLE);
  }

  @inline get x(): f64 {
    return this.sample.x;
  }

  @inline get y(): f64 {
    return this.sample.y;
  }

  @inline get z(): f64 {
    return this.sample.z;
  }

  @inline get point(): Doubles {
    return this.sample.point;
  }

  @inline get metric(): Doubles {
    return this.sample.metric;
  }

  @inline get derivatives(): Doubles {
    return this.sample.derivatives;
  }

  /** By transform; see constraints/periodic.ts. Only for a vertex that is on a facet. */
  @inline get periodicImages(): Row<Vertex> {
    return changetype<Row<Vertex>>(this.boundary + 2 * LIST_BYTES);
  }

  @inline get hasBoundary(): bool {
    return this.boundary !== NOTHING;
  }

  @inline get mayMove(): bool {
    return this.classDim > 0 && !this.has(ON_SEAM | ON_FROZEN);
  }

  @inline has(flags: i32): bool {
    return (this.flags & flags) !== 0;
  }

  @inline set(flags: i32): void {
    this.flags |= u16(flags);
  }

  @inline clear(flags: i32): void {
    this.flags &= u16(~flags);
  }

  /** Its corners of the simplices of one dimension. */
  @inline corners(dim: i32): List<Corner> {
    return changetype<List<Corner>>(dim === DIM ? changetype<usize>(this) : this.boundary + (dim - 1) * LIST_BYTES);
  }

  /** Makes a record that was never used ready for use. */
  reset(index: i32): void {
    this.items = changetype<Row<Corner>>(changetype<usize>(this) + CORNERS);
    this.capacity = USUAL_CORNERS;
    this.count = this.mark = 0;
    this.flags = 0;
    this.displaced = false;
    this.index = index;
    this.boundary = NOTHING;
    this.shortfall = 0;
  }

  ensureBoundary(): void {
    if (!this.hasBoundary) this.boundary = allocateZeros(2 * LIST_BYTES + 4 * problem.transformCount);
  }
}

/** The squared length of the edge in the metric at its first end. */
export function squaredLengthFrom(a: Vertex, b: Vertex): f64 {
  return form(a.metric, b.x - a.x, b.y - a.y, b.z - a.z);
}

/** The fourth power of the geometric mean of the edge's lengths in the metrics at its ends: no root is needed. */
export function length4(a: Vertex, b: Vertex): f64 {
  const x = b.x - a.x,
    y = b.y - a.y,
    z = b.z - a.z;
  return form(a.metric, x, y, z) * form(b.metric, x, y, z);
}

export function squaredDistance(a: Vertex, b: Vertex): f64 {
  return (b.x - a.x) * (b.x - a.x) + (b.y - a.y) * (b.y - a.y) + (b.z - a.z) * (b.z - a.z);
}
