import { SIMPLEX_SIDES } from '../mesh/simplex.js';
import { MAX_VERTICES, Piece } from './clip.js';

const linksOf = (v: number): Int8Array => SIMPLEX_SIDES[3].subarray(3 * v, 3 * v + 3);
const FIRST_TWINS = Int32Array.from({ length: 16 }, (_, link) => {
  const other = linksOf(link >> 2)[link & 3] ?? 0;
  return 4 * other + linksOf(other).indexOf(link >> 2);
});

/**
 * Three edges meet at every vertex, in a fixed turning order; link `4 * v + k` is the end of the k-th at vertex v. Cuts
 * change this graph by the signs of heights alone, so that round-off can never leave it open.
 */
export class Polyhedron extends Piece {
  /** The other end of each link's edge. */
  private readonly twins = new Int32Array(4 * MAX_VERTICES);
  private readonly walked = new Uint8Array(4 * MAX_VERTICES);

  protected override reset(): void {
    super.reset();
    for (let link = 0; link < 16; link++) this.twins[link] = FIRST_TWINS[link];
  }

  protected cut(): number {
    const { kept, spare, heights, twins } = this,
      firstNew = this.made;
    let size = 0;
    for (let k = 0; k < this.count; k++) {
      const v = kept[k];
      if (heights[v] < 0) continue;
      spare[size++] = v;
      for (let link = 4 * v; link < 4 * v + 3; link++) {
        if (!(heights[twins[link] >> 2] < 0)) continue;
        const added = (spare[size++] = this.crossing(v, twins[link] >> 2));
        twins[link] = 4 * added;
        twins[4 * added] = link;
      }
    }
    // Going round a cut face from one new vertex leads to the next.
    for (let added = firstNew; added < this.made; added++) {
      let link = this.next(4 * added);
      while (link >> 2 < firstNew) link = this.next(link);
      twins[link] = 4 * added + 2;
      twins[4 * added + 2] = link;
    }
    return size;
  }

  protected addParts(): void {
    const { kept, walked } = this,
      apex = kept[0];
    for (let link = 0; link < 4 * this.made; link++) walked[link] = 0;
    for (let k = 0; k < this.count; k++) {
      for (let first = 4 * kept[k]; first < 4 * kept[k] + 3; first++) {
        if (walked[first]) continue;
        for (let link = this.next(first), following; link !== first; link = following) {
          following = this.next(link);
          walked[link] = 1;
          if (k > 0 && following !== first) this.addTetrahedron(apex, kept[k], link >> 2, following >> 2);
        }
      }
    }
  }

  private addTetrahedron(a: number, b: number, c: number, d: number): void {
    const p = this.places,
      x = p[4 * a],
      y = p[4 * a + 1],
      z = p[4 * a + 2];
    const cx = p[4 * c] - x,
      cy = p[4 * c + 1] - y,
      cz = p[4 * c + 2] - z;
    const dx = p[4 * d] - x,
      dy = p[4 * d + 1] - y,
      dz = p[4 * d + 2] - z;
    const size =
      (p[4 * b] - x) * (cy * dz - cz * dy) +
      (p[4 * b + 1] - y) * (cz * dx - cx * dz) +
      (p[4 * b + 2] - z) * (cx * dy - cy * dx);
    this.addPart(-size, a, b, c, d);
  }

  /** The link that follows round the same face. */
  private next(link: number): number {
    const twin = this.twins[link];
    return (twin & 3) === 2 ? twin - 2 : twin + 1;
  }
}
