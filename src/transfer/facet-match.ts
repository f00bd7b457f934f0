// Pairs the facets of the target with those of the source. Two meshes of one curved wall differ by the sag of their
// facets, and across a crack or a thin gap the nearest facet may belong to the other face. Its normal tells it apart.
import { NearestPoint } from '../math/nearest.js';
import { dot } from '../math/vectors.js';
import { AabbSearch } from '../mesh/aabb-search.js';
import { buildAabbTree } from '../mesh/aabb-tree.js';
import { openSides } from '../mesh/adjacency.js';
import type { CheckedMesh, SimplexMesh } from '../mesh/mesh.js';
import { extentOf, roundOffOf } from '../mesh/sizes.js';
import { type FacetList, findOpenSides, listFacets, longestEdge, SAME_FACE_COSINE } from './facet-list.js';
import type { QuadraticNodes } from './quadratic-nodes.js';

/** A chord over a quarter of a circle, the coarsest facet in use, sags by 0.21 of its length. */
const MOST_SAG = 0.25;
/** Where this many nearer facets all face another way, the target's wall is not one of the source's. */
const MOST_FACETS_TRIED = 2000;
const NOT_YET = -2;

export class FacetMatch {
  readonly source: FacetList;
  readonly target: FacetList;
  readonly roundOff: number;
  /** Set by `nearest`: the distance to the facet found, and the barycentric coordinates of its nearest point. */
  distance = 0;
  readonly weights = new Float64Array(3);

  private readonly targetNodes?: QuadraticNodes;
  private readonly extent: { min: number[]; max: number[] };
  private readonly matches: Int32Array;
  private search?: AabbSearch;
  private readonly nearestPoint = new NearestPoint();
  /** A source facet's corners as seen from the point, three numbers each. */
  private readonly corners = new Float64Array(9);
  private readonly centre = new Float64Array(3);

  constructor(source: CheckedMesh, target: SimplexMesh, targetNodes?: QuadraticNodes) {
    this.source = listFacets(source, openSides(source.neighbours));
    this.target = listFacets(target, findOpenSides(target));
    this.targetNodes = targetNodes;
    this.roundOff = roundOffOf(source);
    this.extent = extentOf(source);
    this.matches = new Int32Array(this.target.tags.length).fill(NOT_YET);
  }

  /** A target facet's vertices and mid-edge nodes. */
  nodesOf(facet: number): number[] {
    const { dim } = this.target.mesh,
      vertices = this.target.nodes.subarray(dim * facet, dim * (facet + 1));
    return [...vertices, ...(this.targetNodes?.between(vertices) ?? [])];
  }

  /** Whether a target facet lies on the box round the source. There nothing faces it, and walks need no help. */
  isOnBox(facet: number): boolean {
    const { mesh, nodes } = this.target,
      { dim, points } = mesh;
    return this.extent.min.some((low, axis) => {
      const x = points[dim * nodes[dim * facet] + axis];
      for (let i = 1; i < dim; i++) if (points[dim * nodes[dim * facet + i] + axis] !== x) return false;
      return x === low || x === this.extent.max[axis];
    });
  }

  /** The source facet of the same wall under a target facet's centre, or -1. */
  matchOf(facet: number): number {
    if (this.matches[facet] === NOT_YET) {
      const found = this.nearest(this.centreOf(facet), 0, Infinity, (other) => this.facesAlike(facet, other));
      this.matches[facet] = found >= 0 && this.distance <= this.greatestGap(facet, found) ? found : -1;
    }
    return this.matches[facet];
  }

  /** Whether the source has a wall that faces the other way so near a matched facet that the two could be confused. */
  hasOpposite(facet: number): boolean {
    const { source, target } = this,
      reach = this.greatestGap(facet, this.matchOf(facet));
    const isOpposite = (other: number): boolean =>
      source.sides[other] >= 0 && dot(target.normals, 3 * facet, source.normals, 3 * other) < -SAME_FACE_COSINE;
    return this.nearest(this.centreOf(facet), 0, reach, isOpposite) >= 0;
  }

  /** How far apart a target facet and a source facet can be, if both stand for one wall. */
  greatestGap(facet: number, sourceFacet: number): number {
    return MOST_SAG * Math.max(longestEdge(this.target, facet), longestEdge(this.source, sourceFacet));
  }

  facesAlike(facet: number, sourceFacet: number): boolean {
    const { source, target } = this,
      cosine = dot(target.normals, 3 * facet, source.normals, 3 * sourceFacet);
    // An inner facet faces both ways.
    if (source.sides[sourceFacet] < 0) return Math.abs(cosine) > SAME_FACE_COSINE;
    return target.sides[facet] >= 0 && cosine > SAME_FACE_COSINE;
  }

  /** Whether the point for which `nearest` has just found a facet lies over or under it, and not off to one side. */
  isOver(sourceFacet: number, coordinates: Float64Array, at: number): boolean {
    const { mesh, nodes, normals } = this.source,
      { dim, points } = mesh;
    let height = 0;
    for (let k = 0; k < dim; k++)
      height += normals[3 * sourceFacet + k] * (coordinates[at + k] - points[dim * nodes[dim * sourceFacet] + k]);
    return this.distance <= this.roundOff || Math.abs(height) > SAME_FACE_COSINE * this.distance;
  }

  /** Valid until the next call. */
  centreOf(facet: number): Float64Array {
    const { centre } = this,
      { mesh, nodes } = this.target,
      { dim, points } = mesh;
    centre.fill(0);
    for (let at = dim * facet; at < dim * (facet + 1); at++)
      for (let k = 0; k < dim; k++) centre[k] += points[dim * nodes[at] + k] / dim;
    return centre;
  }

  /** The nearest source facet within `reach` of a point that `accepts` allows, or -1. */
  nearest(coordinates: Float64Array, at: number, reach: number, accepts: (facet: number) => boolean): number {
    const { corners, nearestPoint } = this,
      { mesh, nodes } = this.source,
      { dim, points } = mesh;
    this.search ??= new AabbSearch(buildAabbTree(dim, points, nodes, dim));
    let best = -1,
      least = reach * reach,
      refused = 0;
    this.search.near(coordinates, at, least, (facet) => {
      if (!accepts(facet)) return best < 0 && ++refused > MOST_FACETS_TRIED ? -1 : least;
      for (let i = 0; i < dim; i++)
        for (let k = 0; k < dim; k++)
          corners[3 * i + k] = points[dim * nodes[dim * facet + i] + k] - coordinates[at + k];
      const squared = nearestPoint.onElement(corners, IN_ORDER, dim, 0, ORIGIN);
      if (squared < least) {
        [best, least] = [facet, squared];
        this.weights.set(nearestPoint.weights);
      }
      return least;
    });
    this.distance = Math.sqrt(least);
    return best;
  }
}

const IN_ORDER = [0, 1, 2];
const ORIGIN = new Float64Array(3);
