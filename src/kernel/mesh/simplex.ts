import { Bytes, Row } from '../base/memory';
import { NO_VERTEX, Vertex } from './vertex';

/** A line, triangle or tetrahedron. Unused places hold NO_VERTEX, as all places of a removed simplex do. */
@unmanaged
export class Simplex {
  a: Vertex;
  b: Vertex;
  c: Vertex;
  d: Vertex;
  /** Of a cell, under the objective in force. */
  energy: f64;
  distortion: f64;
  /** Where each corner stands in the list of its vertex, modulo 2¹⁶. */
  private slotBits: u64;
  /** The region, patch or run that it belongs to. */
  entity: i32;
  /** No change may remove it. */
  frozen: bool;
  /** For whoever needs to tick simplices off, and clears it afterwards. */
  ticked: bool;

  @inline get vertices(): Row<Vertex> {
    return changetype<Row<Vertex>>(this);
  }

  @inline get slots(): Row<u16> {
    return changetype<Row<u16>>(changetype<usize>(this) + offsetof<Simplex>('slotBits'));
  }

  @inline get isAlive(): bool {
    return this.a !== NO_VERTEX;
  }

  @inline corner(i: i32): Corner {
    return changetype<Corner>(changetype<usize>(this) + 4 * i);
  }

  /** All ones in the lane that holds v. */
  @inline lanesOf(v: Vertex): v128 {
    return i32x4.eq(v128.load(changetype<usize>(this)), i32x4.splat(changetype<i32>(v)));
  }

  @inline has(v: Vertex): bool {
    return v128.any_true(this.lanesOf(v));
  }

  /** The vertex of a triangle that is neither of these. */
  @inline third(one: Vertex, two: Vertex): Vertex {
    const all = changetype<usize>(this.a) ^ changetype<usize>(this.b) ^ changetype<usize>(this.c);
    return changetype<Vertex>(all ^ changetype<usize>(one) ^ changetype<usize>(two));
  }
}

/** The place of one vertex in a simplex. Simplices are aligned, so the low bits of its address say which. */
@unmanaged
export class Corner {
  vertex: Vertex;

  @inline get simplex(): Simplex {
    return changetype<Simplex>(changetype<usize>(this) & ~15);
  }

  @inline get position(): i32 {
    return (changetype<i32>(this) >> 2) & 3;
  }

  /** For i from 1 to 3. In a tetrahedron, the vertex and these three in turn have its orientation. */
  @inline other(i: i32): Vertex {
    return load<Vertex>(changetype<usize>(this) ^ (4 * i));
  }

  /** In a triangle. Each digit of the constants is the offset that goes with one position. */
  @inline get next(): Vertex {
    return load<Vertex>(changetype<usize>(this.simplex) + ((0x084 >> (changetype<i32>(this) & 12)) & 12));
  }

  @inline get previous(): Vertex {
    return load<Vertex>(changetype<usize>(this.simplex) + ((0x408 >> (changetype<i32>(this) & 12)) & 12));
  }
}

export const NO_SIMPLEX = changetype<Simplex>(0);
export const NO_CORNER = changetype<Corner>(0);

export const EDGE_COUNT = DIM === 2 ? 3 : 6;
const EDGE_ENDS = changetype<Bytes>(
  DIM === 2 ? memory.data<u8>([1, 2, 2, 0, 0, 1]) : memory.data<u8>([0, 1, 0, 2, 0, 3, 1, 2, 1, 3, 2, 3]),
);

export function edgeStart(cell: Simplex, edge: i32): Vertex {
  return cell.vertices[EDGE_ENDS[2 * edge]];
}

export function edgeEnd(cell: Simplex, edge: i32): Vertex {
  return cell.vertices[EDGE_ENDS[2 * edge + 1]];
}

/** Whether a is the hub of a fan, so that edge ab is far sooner found from b. */
export function isHub(a: Vertex, b: Vertex): bool {
  return a.count > 4 * b.count + 64;
}

/** Some simplex of this dimension with edge ab, or NO_SIMPLEX. */
export function findEdge(dim: i32, a: Vertex, b: Vertex): Simplex {
  const from = select(b, a, isHub(a, b)),
    to = select(a, b, isHub(a, b)),
    corners = from.corners(dim);
  for (let k = 0, count = corners.count, items = corners.items; k < count; k++) {
    if (items[k].simplex.has(to)) return items[k].simplex;
  }
  return NO_SIMPLEX;
}

export function areJoined(a: Vertex, b: Vertex): bool {
  return findEdge(DIM, a, b) !== NO_SIMPLEX;
}

/** The corner at a of some simplex of this dimension with triangle abc, other than `except`, or NO_CORNER. */
export function findTriangle(dim: i32, a: Vertex, b: Vertex, c: Vertex, except: Simplex = NO_SIMPLEX): Corner {
  const corners = a.corners(dim);
  for (let k = 0, count = corners.count, items = corners.items; k < count; k++) {
    const simplex = items[k].simplex;
    if ((i32(simplex.has(b)) & i32(simplex.has(c))) !== 0 && simplex !== except) return items[k];
  }
  return NO_CORNER;
}
