// The matching vertices of periodic sides. Way 2p leads from side A of pair p to side B, and way 2p + 1 back.
import { Doubles, Row } from '../base/memory';
import { Records, RECORDS_BYTES } from '../base/records';
import { NO_VERTEX, Vertex } from '../mesh/vertex';
import { problem } from '../problem';
import { NONE } from '../shared';

/** Side B is side A moved by `x -> rotation x + shift`. */
@unmanaged
class Pair {
  rotation: Doubles;
  shift: Doubles;
  /** For each facet entity: 0 on side A, 1 on side B, else -1. */
  side: Row<i8>;
}

const pairs = changetype<Records<Pair>>(memory.data(RECORDS_BYTES));

export function addPeriodicPair(rotation: Doubles, shift: Doubles, side: Row<i8>): void {
  const pair = pairs.append();
  pair.rotation = rotation;
  pair.shift = shift;
  pair.side = side;
  problem.ways += 2;
}

export function match(way: i32, v: Vertex, image: Vertex): void {
  v.ensureBoundary();
  image.ensureBoundary();
  v.images[way] = image;
  image.images[way ^ 1] = v;
}

export function hasTwin(v: Vertex): bool {
  for (let way = 0; way < problem.ways && v.hasBoundary; way++) if (v.images[way] !== NO_VERTEX) return true;
  return false;
}

/** A copy of an edge, or with b equal to a of a vertex. It is what `way` makes of the copy at index `from`. */
@unmanaged
class Copy {
  a: Vertex;
  b: Vertex;
  from: i32;
  way: i32;
  /** For a split: the new vertex. */
  middle: Vertex;

  leadsOn(way: i32): bool {
    const a = this.a,
      b = this.b;
    if (!a.hasBoundary || !b.hasBoundary || a.images[way] === NO_VERTEX || b.images[way] === NO_VERTEX) return false;
    // Both ends can lie on a curved side while the edge runs through the volume.
    const corners = a.corners(DIM - 1);
    for (let k = 0; k < corners.count; k++) {
      const facet = corners.items[k].simplex;
      if (i32(pairs.at(way >> 1).side[facet.entity]) === (way & 1) && facet.has(b)) return true;
    }
    return false;
  }
}

export const COPIES_BYTES = RECORDS_BYTES;

@unmanaged
export class Copies extends Records<Copy> {
  /** The edge or vertex itself comes first, and is all there is without periodic sides. */
  find(a: Vertex, b: Vertex): void {
    this.count = 0;
    this.add(a, b, NONE, NONE);
    for (let from = 0; from < this.count; from++) {
      for (let way = 0; way < problem.ways; way++) {
        const copy = this.at(from);
        if (copy.leadsOn(way) && this.imageOf(copy, way) === NONE)
          this.add(copy.a.images[way], copy.b.images[way], from, way);
      }
    }
  }

  haveRank(rank: u8): bool {
    for (let k = 0; k < this.count; k++) if (this.at(k).a.rank !== rank) return false;
    return true;
  }

  /** Puts each copy of a vertex where the motions take the first. */
  align(): void {
    for (let k = 1; k < this.count; k++) {
      const copy = this.at(k),
        pair = pairs.at(copy.way >> 1),
        source = this.at(copy.from).a.point;
      const back = (copy.way & 1) === 1;
      for (let i = 0; i < DIM; i++) {
        let sum = back ? 0.0 : pair.shift[i];
        for (let j = 0; j < DIM; j++)
          sum += back
            ? pair.rotation[DIM * j + i] * (source[j] - pair.shift[j])
            : pair.rotation[DIM * i + j] * source[j];
        copy.a.point[i] = sum;
      }
    }
  }

  /** Call it before the edges are split. */
  matchMiddles(): void {
    for (let k = 0; k < this.count; k++) {
      const copy = this.at(k);
      for (let way = 0; way < problem.ways; way += 2)
        if (copy.leadsOn(way)) match(way, copy.middle, this.at(this.imageOf(copy, way)).middle);
    }
  }

  private imageOf(copy: Copy, way: i32): i32 {
    for (let k = 0; k < this.count; k++)
      if (this.at(k).a === copy.a.images[way] && this.at(k).b === copy.b.images[way]) return k;
    return NONE;
  }

  private add(a: Vertex, b: Vertex, from: i32, way: i32): void {
    const copy = this.append();
    copy.a = a;
    copy.b = b;
    copy.from = from;
    copy.way = way;
  }
}
