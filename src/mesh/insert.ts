// Inserts vertices in edges and simplices by stellar subdivision: each simplex that holds the new vertex is replaced by
// copies of itself with one of the surrounding corners moved there. Doing so in one order keeps the mesh conforming.
import { grown } from '../math/arrays.js';
import { pickFields, withElements } from './edit.js';
import type { Elements } from './elements.js';
import { mapFields } from './fields.js';
import { type Dataset, type Field, type Mesh, type PeriodicLink, vertexCount } from './mesh.js';
import { isMissing } from './missing-values.js';
import { isSimplexKind } from './sides.js';

/** A point between the two ends of an edge, or inside a cell. Its weights sum to 1. */
export interface Blend {
  vertices: number[];
  weights: number[];
}

/** Writes the values at a blend to a row. A label, or a value beside a missing one, is that of the nearest vertex. */
export function blendInto(
  out: Float64Array,
  row: number,
  field: Omit<Field, 'tensor'>,
  { vertices, weights }: Blend,
): void {
  const { values, width, integer, fillValue } = field;
  const nearest = vertices[weights.indexOf(Math.max(...weights))];
  for (let k = 0; k < width; k++) {
    const base = values[width * nearest + k];
    const isPicked = integer || vertices.some((v) => isMissing(values[width * v + k], fillValue));
    // Summing differences keeps a coordinate that all the vertices share.
    const offset = isPicked ? 0 : vertices.reduce((sum, v, i) => sum + weights[i] * (values[width * v + k] - base), 0);
    out[width * row + k] = base + offset;
  }
}

export class Insertion {
  private readonly blends: Blend[];
  private readonly count: number;
  /** For each old vertex: the blends that begin with it, rising. */
  private readonly blendsAt: (number[] | undefined)[];

  /** Blend k becomes vertex `count + k`. Only linear simplices may hold one. */
  constructor(count: number, blends: Blend[]) {
    this.blends = blends;
    this.count = count;
    this.blendsAt = new Array<number[] | undefined>(count).fill(undefined);
    blends.forEach(({ vertices: [first] }, k) => (this.blendsAt[first] ??= []).push(k));
  }

  /** `parents` has the old cell of each new one. */
  into({ mesh, fields, cellFields }: Dataset): Dataset & { parents: Int32Array } {
    const cells = this.subdivide(mesh.cells);
    let result = withElements(mesh, 'cells', cells, cells.parents);
    for (const role of ['facets', 'edges'] as const) {
      const parts = mesh[role] && this.subdivide(mesh[role]);
      if (parts) result = withElements(result, role, parts, parts.parents);
    }
    result = { ...result, points: this.extend({ values: mesh.points, width: mesh.dim }) };
    return {
      mesh: this.extendSets(result),
      fields: mapFields(fields, (field) => this.extend(field)),
      cellFields: pickFields(cellFields, cells.parents),
      parents: cells.parents,
    };
  }

  subdivide({ kinds, offsets, nodes, tags }: Elements): Elements & { parents: Int32Array } {
    const pieces = new Map<number, number[][]>();
    let [count, length] = [kinds.length, nodes.length];
    for (let e = 0; e < kinds.length; e++) {
      let touched = false;
      for (let at = offsets[e]; at < offsets[e + 1]; at++) touched ||= this.blendsAt[nodes[at]] !== undefined;
      if (!touched || !isSimplexKind(kinds[e])) continue;
      const own = this.piecesOf([...nodes.subarray(offsets[e], offsets[e + 1])]);
      if (own.length === 1) continue;
      pieces.set(e, own);
      count += own.length - 1;
      length += (own.length - 1) * own[0].length;
    }
    const [parents, starts, all] = [count, count + 1, length].map((size) => new Int32Array(size));
    for (let e = 0, next = 0, at = 0; e < kinds.length; e++) {
      const own = pieces.get(e);
      for (let piece = 0; piece < (own?.length ?? 1); piece++) {
        for (let i = 0; i < offsets[e + 1] - offsets[e]; i++) all[at++] = own ? own[piece][i] : nodes[offsets[e] + i];
        parents[next] = e;
        starts[++next] = at;
      }
    }
    const ofParents = {
      kinds: new Uint8Array(count).map((_, e) => kinds[parents[e]]),
      tags: parents.map((e) => tags[e]),
    };
    return { ...ofParents, offsets: starts, nodes: all, parents };
  }

  /** The first blend that lies between some of these vertices, or -1. */
  private firstWithin(simplex: number[]): number {
    let first = Infinity;
    for (const v of simplex) {
      const k = this.blendsAt[v]?.find((each) => this.blends[each].vertices.every((w) => simplex.includes(w)));
      first = Math.min(first, k ?? Infinity);
    }
    return first < Infinity ? first : -1;
  }

  private piecesOf(simplex: number[]): number[][] {
    const k = this.firstWithin(simplex);
    if (k < 0) return [simplex];
    return this.blends[k].vertices.flatMap((v) => this.piecesOf(simplex.with(simplex.indexOf(v), this.count + k)));
  }

  private extend(field: Omit<Field, 'tensor'>): Float64Array {
    const longer = grown(field.values, field.width * (this.count + this.blends.length), false);
    this.blends.forEach((blend, k) => blendInto(longer, this.count + k, field, blend));
    return longer;
  }

  /** A new vertex is in a set if those round it are. A set on the walls does not cross the inside on a chord. */
  private extendSets(mesh: Mesh): Mesh {
    const { pointTags, pointGroups = [], nodeSets, periodicLinks } = mesh;
    const onFacet = new Uint8Array(vertexCount(mesh));
    for (const v of mesh.facets.nodes) onFacet[v] = 1;
    const newLabels = (labelOf: (v: number) => number, members: Iterable<number>): number[] => {
      const inside = new Set([...members].filter((v) => !onFacet[v]).map(labelOf));
      return this.blends.map(({ vertices }, k) => {
        const label = labelOf(vertices[0]);
        return vertices.every((v) => labelOf(v) === label) && (onFacet[this.count + k] || inside.has(label))
          ? label
          : 0;
      });
    };
    const points = new Set(pointGroups.flatMap(({ vertices }) => [...vertices]));
    const extended = { ...mesh };
    if (pointTags) {
      const added = newLabels((v) => (points.has(v) ? 0 : pointTags[v]), pointTags.keys());
      extended.pointTags = Int32Array.from([...pointTags, ...added]);
    }
    extended.nodeSets &&= nodeSets!.map((set) => {
      const members = new Set(set.vertices);
      const added = newLabels((v) => Number(members.has(v)), members).flatMap((label, k) =>
        label ? [this.count + k] : [],
      );
      return { ...set, vertices: Int32Array.from([...members, ...added]) };
    });
    extended.periodicLinks &&= periodicLinks!.map((link) => this.extendLink(link, onFacet));
    return extended;
  }

  private extendLink(link: PeriodicLink, onFacet: Uint8Array): PeriodicLink {
    const pairs = [...link.pairs],
      sourceOf = new Map<number, number>();
    for (let k = 0; k < pairs.length; k += 2) sourceOf.set(pairs[k], pairs[k + 1]);
    this.blends.forEach(({ vertices }, k) => {
      const source =
        link.dimension > 0 && onFacet[this.count + k]
          ? this.firstWithin(vertices.map((v) => sourceOf.get(v) ?? -1))
          : -1;
      if (source >= 0) pairs.push(this.count + k, this.count + source);
    });
    return { ...link, pairs: Int32Array.from(pairs) };
  }
}
