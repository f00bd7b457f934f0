import { SIMPLEX_SIDES } from '../mesh/simplex.js';
import { MAX_VERTICES, ClippedSimplex } from './clip.js';

const linksOf = (v: number): Int8Array => SIMPLEX_SIDES[3].subarray(3 * v, 3 * v + 3);
const TETRAHEDRON_OPPOSITES = Int32Array.from({ length: 16 }, (_, link) => {
  const other = linksOf(link >> 2)[link & 3] ?? 0;
  return 4 * other + linksOf(other).indexOf(link >> 2);
});

/**
 * A clipped tetrahedron, stored as the graph of its edges (Powell and Abel, 2015). Three edges meet at every vertex, in
 * a fixed turning order; link `4 * v + k` is the k-th of them at vertex v. A cut changes the graph by the signs of the
 * distances alone, so round-off can never leave the polyhedron open.
 */
export class Polyhedron extends ClippedSimplex {
  /** The other end of each link's edge. */
  private readonly opposite = new Int32Array(4 * MAX_VERTICES);
  private readonly walked = new Uint8Array(4 * MAX_VERTICES);

  protected override reset(): void {
    super.reset();
    for (let link = 0; link < 16; link++) this.opposite[link] = TETRAHEDRON_OPPOSITES[link];
  }

  protected cut(): number {
    const { vertices, nextVertices, distances, opposite } = this,
      firstNew = this.vertexCount;
    let size = 0;
    for (let k = 0; k < this.count; k++) {
      const v = vertices[k];
      if (distances[v] < 0) continue;
      nextVertices[size++] = v;
      for (let link = 4 * v; link < 4 * v + 3; link++) {
        if (!(distances[opposite[link] >> 2] < 0)) continue;
        const added = (nextVertices[size++] = this.crossing(v, opposite[link] >> 2));
        opposite[link] = 4 * added;
        opposite[4 * added] = link;
      }
    }
    // Going round a cut face from one new vertex leads to the next.
    for (let added = firstNew; added < this.vertexCount; added++) {
      let link = this.next(4 * added);
      while (link >> 2 < firstNew) link = this.next(link);
      opposite[link] = 4 * added + 2;
      opposite[4 * added + 2] = link;
    }
    return size;
  }

  protected addSimplices(): void {
    const { vertices, walked } = this,
      apex = vertices[0];
    for (let link = 0; link < 4 * this.vertexCount; link++) walked[link] = 0;
    for (let k = 0; k < this.count; k++) {
      for (let first = 4 * vertices[k]; first < 4 * vertices[k] + 3; first++) {
        if (walked[first]) continue;
        for (let link = this.next(first), following; link !== first; link = following) {
          following = this.next(link);
          walked[link] = 1;
          if (k > 0 && following !== first) this.addTetrahedron(apex, vertices[k], link >> 2, following >> 2);
        }
      }
    }
  }

  private addTetrahedron(a: number, b: number, c: number, d: number): void {
    const p = this.coordinates,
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
    this.addSimplex(-size, a, b, c, d);
  }

  /** The link that follows round the same face. */
  private next(link: number): number {
    const end = this.opposite[link];
    return (end & 3) === 2 ? end - 2 : end + 1;
  }
}
