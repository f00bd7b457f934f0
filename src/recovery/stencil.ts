import type { VertexLists } from '../mesh/adjacency.js';

/** Bounds the work at one vertex, also beside the hub of a huge fan. */
export const MAX_STENCIL = 512;
/** Edges at one vertex that differ this much in length mark a layer. */
const LAYER_STRETCH = 3.3;
/** Squared distances within this ratio are a tie, which rounding must not break. */
const TIE = 0.999;

/** The vertices round a centre, gathered ring by ring along edges, so never across a slit, nor through its tip. */
export class Stencil {
  /** The centre comes first. */
  readonly vertices = new Int32Array(MAX_STENCIL);
  size = 0;

  private readonly starts: Int32Array;
  private readonly items: Int32Array;
  private readonly crackTips: Uint8Array;
  /** For each vertex of the mesh: one more than its place in the stencil, or 0. */
  private readonly taken: Uint16Array;
  private outerRing = 0;

  constructor({ starts, items }: VertexLists, crackTips: Uint8Array = new Uint8Array(starts.length - 1)) {
    this.crackTips = crackTips;
    this.starts = starts;
    this.items = items;
    this.taken = new Uint16Array(starts.length - 1);
  }

  /** Starts again with the centre alone. */
  reset(centre: number): void {
    for (let k = 0; k < this.size; k++) this.taken[this.vertices[k]] = 0;
    this.vertices[0] = centre;
    this.taken[centre] = 1;
    this.size = 1;
    this.outerRing = 0;
  }

  /** Adds the next ring. False if there is none. */
  widen(): boolean {
    const before = this.size;
    for (let k = this.outerRing; k < before; k++) this.addAround(k);
    this.outerRing = before;
    return this.size > before;
  }

  /** Adds the neighbours of the stencil's vertex k. */
  addAround(k: number): void {
    const { starts, items, taken, vertices } = this;
    if (k > 0 && this.crackTips[vertices[k]]) return;
    let { size } = this;
    for (let at = starts[vertices[k]], end = starts[vertices[k] + 1]; at < end && size < MAX_STENCIL; at++) {
      const other = items[at];
      if (taken[other]) continue;
      vertices[size++] = other;
      taken[other] = size;
    }
    this.size = size;
  }

  /** The place of the vertex across a layer: the one nearest the centre, if another is much farther. Else 0. */
  acrossLayer(dim: number, points: Float64Array): number {
    const { vertices } = this;
    let nearest = 0,
      least = Infinity,
      most = 0;
    for (let k = 1; k < this.size; k++) {
      let squares = 0;
      for (let i = 0; i < dim; i++) squares += (points[dim * vertices[k] + i] - points[dim * vertices[0] + i]) ** 2;
      most = Math.max(most, squares);
      if (squares > TIE * least) continue;
      nearest = k;
      least = squares;
    }
    return most > LAYER_STRETCH ** 2 * least ? nearest : 0;
  }

  /** For values of mean zero at the stencil's vertices: half their mean squared change along edges, over their variance (Geary's ratio). */
  roughness(values: Float64Array): number {
    const { starts, items, taken, vertices } = this;
    let changes = 0,
      squares = 0;
    for (let k = 0; k < this.size; k++) {
      for (let at = starts[vertices[k]]; at < starts[vertices[k] + 1]; at++) {
        if (!taken[items[at]]) continue;
        changes += (values[k] - values[taken[items[at]] - 1]) ** 2;
        squares += values[k] ** 2;
      }
    }
    return changes / (2 * squares);
  }
}
