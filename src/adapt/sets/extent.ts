// Works out which lines, faces and regions a set of vertices stands for. A set is given as a label for each vertex, 0
// outside it, so that point tags are one set with many labels.
import type { Features } from '../../geometry/features.js';
import { connectedPieces } from '../../mesh/adjacency.js';
import { type SimplexMesh, vertexCount } from '../../mesh/mesh.js';
import { distinctTags } from '../../mesh/sizes.js';

/** The elements of one dimension, each in an entity: a model edge, a patch or a region. */
export interface Stratum {
  dim: number;
  nodes: Int32Array;
  entity: Int32Array;
  /** For each entity. */
  tag: Int32Array;
}

export interface Strata {
  /** From the lines up to the cells. */
  levels: Stratum[];
  /** For each vertex: the dimension of the entity that it lies inside, or 0 for a corner. */
  dimOf: Uint8Array;
}

export interface VertexSet {
  labels: Int32Array;
  /** The highest dimension of what it may stand for. */
  maxDim: number;
  /** Point tags often repeat the tag of the line or face that they lie on. */
  isPointTags?: boolean;
}

export interface Extent {
  /** For each level, the label of each element. */
  elements: Int32Array[];
  /** Inner vertices without which the next cycle would guess the label of their line, face or region wrongly. */
  witnesses: number[];
}

export function strataOf(mesh: SimplexMesh, { ridges, facets, corner }: Features): Strata {
  const tag = Int32Array.from(distinctTags(mesh.cellTags)),
    regions = new Map(Array.from(tag, (each, region) => [each, region]));
  const cells = { nodes: mesh.cells, entity: mesh.cellTags.map((each) => regions.get(each)!), tag };
  const isVolume = mesh.cells.length === 4 * mesh.cellTags.length;
  const levels = (isVolume ? [ridges, facets, cells] : [facets, cells]).map((level, k) => ({ ...level, dim: k + 1 }));
  const dimOf = new Uint8Array(vertexCount(mesh)).fill(levels.length);
  for (const { dim, nodes } of levels.slice(0, -1).reverse()) for (const v of nodes) dimOf[v] = dim;
  return { levels, dimOf: dimOf.map((dim, v) => (corner[v] ? 0 : dim)) };
}

/** The labels of some vertices, as far as they agree. */
class Tally {
  first = -1;
  second = -1;
  label = 0;
  agrees = true;

  add(v: number, label: number): void {
    if (this.first < 0) [this.first, this.label] = [v, label];
    else if (this.second < 0 && v !== this.first) this.second = v;
    this.agrees &&= label === this.label;
  }
}

export function extentOfSet({ levels, dimOf }: Strata, set: VertexSet): Extent {
  const witnesses: number[] = [];
  const elements = levels.map((level) => {
    if (level.dim > set.maxDim) return new Int32Array(level.entity.length);
    const isGuessed = !(set.isPointTags && level === levels.at(-1));
    const whole = labelsOfEntities(level, dimOf, set, isGuessed, witnesses);
    if (level !== levels.at(-1)) witnesses.push(...oneInEachGap(level, whole, dimOf, set.labels));
    return level.entity.map((entity, e) => whole[entity] ?? commonLabel(level, e, set.labels));
  });
  return { elements, witnesses };
}

function commonLabel({ dim, nodes }: Stratum, element: number, labels: Int32Array): number {
  const at = (dim + 1) * element;
  for (let i = 1; i <= dim; i++) if (labels[nodes[at + i]] !== labels[nodes[at]]) return 0;
  return labels[nodes[at]];
}

/**
 * The label of each entity whose inner vertices agree. Its rim does not count, as a corner can have the tag of only one
 * wall. Where there is no inner vertex, the label `isGuessed` from the rim.
 */
function labelsOfEntities(
  { dim, nodes, entity, tag }: Stratum,
  dimOf: Uint8Array,
  { labels, isPointTags }: VertexSet,
  isGuessed: boolean,
  witnesses: number[],
): (number | undefined)[] {
  const [inner, rim] = [0, 1].map(() => Array.from(tag, () => new Tally()));
  const rimHasOwnTag = new Uint8Array(tag.length);
  for (let at = 0; at < nodes.length; at++) {
    const v = nodes[at],
      own = entity[Math.floor(at / (dim + 1))];
    (dimOf[v] === dim ? inner : rim)[own].add(v, labels[v]);
    if (dimOf[v] < dim && isPointTags && labels[v] === tag[own]) rimHasOwnTag[own] = 1;
  }
  return inner.map(({ first, second, label, agrees }, own) => {
    const guess = !isGuessed ? 0 : rim[own].agrees ? rim[own].label : rimHasOwnTag[own] ? tag[own] : 0;
    if (first < 0) return guess;
    // One labelled vertex is a point, unless its surroundings bear the label out.
    const oneSuffices = label === 0 || label === guess || (isPointTags && label === tag[own]);
    if (!agrees || (second < 0 && !oneSuffices)) return undefined;
    if (label !== guess && isGuessed) witnesses.push(...(oneSuffices ? [first] : [first, second]));
    return label;
  });
}

/** A vertex of each stretch of unlabelled ones, in the entities that have no label as a whole. */
function oneInEachGap(
  { dim, nodes, entity }: Stratum,
  whole: (number | undefined)[],
  dimOf: Uint8Array,
  labels: Int32Array,
): number[] {
  const links: number[] = [];
  entity.forEach((own, e) => {
    if (whole[own] !== undefined) return;
    const outside = nodes.slice((dim + 1) * e, (dim + 1) * (e + 1)).filter((v) => dimOf[v] === dim && labels[v] === 0);
    for (const v of outside) links.push(outside[0], v);
  });
  if (links.length === 0) return [];
  const { ofVertex } = connectedPieces(Int32Array.from(links), 2, labels.length);
  return [...new Map(links.map((v) => [ofVertex[v], v])).values()];
}
