// The matching vertices of periodic sides. Transform 2p leads from side A of pair p to side B, and transform 2p + 1 back.
import { Doubles, Row } from '../base/memory';
import { Records, RECORDS_BYTES } from '../base/records';
import { NO_VERTEX, Vertex } from '../mesh/vertex';
import { problem } from '../problem';
import { NONE } from '../shared';

/** Side B is side A moved by `x -> rotation x + shift`. */
@unmanaged
class PeriodicPair {
  rotation: Doubles;
  shift: Doubles;
  /** For each facet entity: 0 on side A, 1 on side B, else -1. */
  side: Row<i8>;
}

const pairs = changetype<Records<PeriodicPair>>(memory.data(RECORDS_BYTES));

export function addPeriodicPair(rotation: Doubles, shift: Doubles, side: Row<i8>): void {
  const pair = pairs.append();
  pair.rotation = rotation;
  pair.shift = shift;
  pair.side = side;
  problem.transformCount += 2;
}

export function match(transform: i32, v: Vertex, image: Vertex): void {
  v.ensureBoundary();
  image.ensureBoundary();
  v.periodicImages[transform] = image;
  image.periodicImages[transform ^ 1] = v;
}

export function hasPeriodicImage(v: Vertex): bool {
  for (let transform = 0; transform < problem.transformCount && v.hasBoundary; transform++)
    if (v.periodicImages[transform] !== NO_VERTEX) return true;
  return false;
}

/** A copy of an edge, or with b equal to a of a vertex. It is what `transform` makes of the copy at index `from`. */
@unmanaged
class PeriodicCopy {
  a: Vertex;
  b: Vertex;
  from: i32;
  transform: i32;
  /** For a split: the new vertex. */
  middle: Vertex;

  leadsOn(transform: i32): bool {
    const a = this.a,
      b = this.b;
    if (
      !a.hasBoundary ||
      !b.hasBoundary ||
      a.periodicImages[transform] === NO_VERTEX ||
      b.periodicImages[transform] === NO_VERTEX
    )
      return false;
    // Both ends can lie on a curved side while the edge runs through the volume.
    const corners = a.corners(DIM - 1);
    for (let k = 0; k < corners.count; k++) {
      const facet = corners.items[k].simplex;
      if (i32(pairs.at(transform >> 1).side[facet.entity]) === (transform & 1) && facet.has(b)) return true;
    }
    return false;
  }
}

export const COPIES_BYTES = RECORDS_BYTES;

@unmanaged
export class PeriodicCopies extends Records<PeriodicCopy> {
  /** The edge or vertex itself comes first, and is all there is without periodic sides. */
  find(a: Vertex, b: Vertex): void {
    this.count = 0;
    this.add(a, b, NONE, NONE);
    for (let from = 0; from < this.count; from++) {
      for (let transform = 0; transform < problem.transformCount; transform++) {
        const copy = this.at(from);
        if (copy.leadsOn(transform) && this.imageOf(copy, transform) === NONE)
          this.add(copy.a.periodicImages[transform], copy.b.periodicImages[transform], from, transform);
      }
    }
  }

  /** Whether each copy's first vertex may move as freely as the original's. */
  moveAlike(): bool {
    for (let k = 1; k < this.count; k++)
      if (this.at(k).a.classDim !== this.at(0).a.classDim || !this.at(k).a.mayMove) return false;
    return true;
  }

  /** Puts each copy of a vertex where the motions take the first. */
  align(): void {
    for (let k = 1; k < this.count; k++) {
      const copy = this.at(k),
        pair = pairs.at(copy.transform >> 1),
        source = this.at(copy.from).a.point;
      const back = (copy.transform & 1) === 1;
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
      for (let transform = 0; transform < problem.transformCount; transform += 2)
        if (copy.leadsOn(transform)) match(transform, copy.middle, this.at(this.imageOf(copy, transform)).middle);
    }
  }

  private imageOf(copy: PeriodicCopy, transform: i32): i32 {
    for (let k = 0; k < this.count; k++)
      if (this.at(k).a === copy.a.periodicImages[transform] && this.at(k).b === copy.b.periodicImages[transform])
        return k;
    return NONE;
  }

  private add(a: Vertex, b: Vertex, from: i32, transform: i32): void {
    const copy = this.append();
    copy.a = a;
    copy.b = b;
    copy.from = from;
    copy.transform = transform;
  }
}
