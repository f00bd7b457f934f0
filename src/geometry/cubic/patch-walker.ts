import { NearestPoint } from '../../math/nearest.js';
import { OFFSETS_WIDTH, type CubicPatches } from './patches.js';
import { FacetLocator } from '../facet-locator.js';
import { moveOntoCurve } from '../primitives/exact-curves.js';
import { type CubicArcs, evaluateArc } from './arcs.js';
import { facetOf, positionIn, sideStart } from '../topology.js';
import { addScaled, between, cross, dot, length3, normalise, setScaled } from '../../math/vectors.js';
import { isSettled, MOST_STEPS, ROUND_OFF, type Walker } from '../walker.js';

const TRIANGLE = Int32Array.of(0, 1, 2);
/** How many facets a walk that is stuck on an edge looks through for a way round. */
const MOST_DETOUR_FACETS = 256;
/** A walk is stuck if this share of the way to the target lies along the surface. */
const STUCK_SHARE = 0.5;
/** A way round may lead this many times further from the target than the walk has come. */
const DETOUR_REACH = 3;

/** Overlapping slivers are at most this share of their length apart, and a few rows. */
const OVERLAP_GAP = 1e-6;
const MOST_OVERLAPPING = 24;
/** A point may be beside the nearest by this share of the gap, which is then 0.1% off, and of the facet's width. */
const SLIDE = 0.05;
/** The direct way crosses to the next facet at most this often. More would be a point on their common edge. */
const MOST_CROSSINGS = 2;

export class PatchWalker implements Walker {
  readonly point = new Float64Array(3);
  readonly direction = new Float64Array(3);
  gap = 0.5;
  atRim = false;
  private readonly patches: CubicPatches;
  private readonly ridges: CubicArcs;
  private readonly locator: FacetLocator;
  private readonly nearest = new NearestPoint();
  /** The facet and the barycentric coordinates of the best point so far. */
  private facet = 0;
  readonly weights = new Float64Array(3);
  /** Relative to the first vertex of the facet in hand: its vertices, the target, and a point on it. */
  private readonly corners = new Float64Array(9);
  private readonly offset = new Float64Array(3);
  private readonly place = new Float64Array(3);
  /** The image of the facet in its tangent plane at `place`. */
  private readonly tangent = new Float64Array(9);
  /** The distance from the target to the facet that was tried last. */
  private tried = 0.5;
  private readonly onRidge = new Float64Array(9);
  private readonly queue = new Int32Array(MOST_DETOUR_FACETS);

  constructor(patches: CubicPatches, ridges: CubicArcs) {
    this.ridges = ridges;
    this.locator = new FacetLocator(patches);
    this.patches = patches;
  }

  walk(facet: number, target: Float64Array): number {
    const { entity, curved } = this.patches;
    this.atRim = true;
    if (!curved[entity[facet]]) {
      this.dropOnPlane(facet, target);
      return facet;
    }
    this.facet = facet;
    if (this.walkDirectly(target)) {
      this.atRim = false;
      return this.facet;
    }
    this.gap = Infinity;
    this.improve(this.facet, target);
    do {
      while (this.stepDownhill(target));
      this.blendNormals();
    } while (
      (this.isStuck(target) && this.detour(target, DETOUR_REACH, MOST_DETOUR_FACETS)) ||
      (this.isOnOverlap() && this.detour(target, Infinity, MOST_OVERLAPPING))
    );
    return this.facet;
  }

  curvature(out: Float64Array): void {
    const { fanOf, normals, curvatures } = this.patches;
    out.fill(0);
    for (let i = 0; i < 3; i++) {
      const fan = fanOf[3 * this.facet + i];
      const weight = this.weights[i] * Math.sign(dot(normals, 3 * fan, this.direction, 0));
      for (let k = 0; k < 6; k++) out[k] += weight * curvatures[6 * fan + k];
    }
  }

  private dropOnPlane(facet: number, target: Float64Array): void {
    const { planes, entity } = this.patches;
    const { point, direction } = this;
    const at = 6 * entity[facet];
    setScaled(point, 0, 1, target, 0);
    addScaled(point, 0, -1, planes, at);
    const height = dot(point, 0, planes, at + 3);
    for (let i = 0; i < 3; i++) {
      point[i] = Math.abs(planes[at + 3 + i]) === 1 ? planes[at + i] : target[i] - height * planes[at + 3 + i];
    }
    this.loadCorners((this.facet = facet));
    cross(this.corners, 3, this.corners, 6, direction, 0);
    setScaled(direction, 0, dot(direction, 0, planes, at + 3) < 0 ? -1 : 1, planes, at + 3);
    this.gap = Math.abs(height);
  }

  /**
   * The quick way, which serves away from ridges and slivers: finds the flat facet under the target, and takes Gauss-Newton
   * steps from there. If it fails, `facet` is still a good start for the walk downhill.
   */
  private walkDirectly(target: Float64Array): boolean {
    const { locator, point, direction } = this;
    const { fanOf, normals, slivers } = this.patches;
    if (slivers[this.facet]) return false;
    setScaled(direction, 0, 1, normals, 3 * fanOf[3 * this.facet]);
    setScaled(point, 0, 1, target, 0);
    for (let crossing = 0; crossing <= MOST_CROSSINGS; crossing++) {
      const facet = locator.locate(this.facet, point, direction);
      if (facet < 0 || slivers[facet] || (crossing > 0 && facet === this.facet)) return false;
      this.facet = facet;
      setScaled(this.nearest.weights, 0, 1, locator.weights, 0);
      const found = this.solveInside(facet, target);
      setScaled(this.weights, 0, 1, this.nearest.weights, 0);
      this.blendNormals();
      if (found) return true;
    }
    return false;
  }

  /** Sets `point` and `gap` and returns true if the nearest point is inside the facet. Else `point` is where to look. */
  private solveInside(facet: number, target: Float64Array): boolean {
    const { points, nodes } = this.patches;
    const { corners, offset, place, tangent, point } = this;
    const { weights } = this.nearest;
    this.loadCorners(facet);
    setScaled(point, 0, 1, points, 3 * nodes[3 * facet]);
    for (let step = 0; step < MOST_STEPS; step++) {
      this.evaluate(facet);
      this.followExactRidges(facet);
      for (let i = 0; i < 3; i++) {
        offset[i] = target[i] - point[i] - place[i];
        tangent[3 + i] -= tangent[i];
        tangent[6 + i] -= tangent[i];
      }
      const vv = dot(tangent, 3, tangent, 3),
        vw = dot(tangent, 3, tangent, 6),
        ww = dot(tangent, 6, tangent, 6),
        alongV = dot(offset, 0, tangent, 3),
        alongW = dot(offset, 0, tangent, 6);
      const byV = (ww * alongV - vw * alongW) / (vv * ww - vw * vw),
        byW = (vv * alongW - vw * alongV) / (vv * ww - vw * vw);
      const squaredGap = dot(offset, 0, offset, 0);
      const isNear = Math.abs(byV * alongV + byW * alongW) <= SLIDE ** 2 * squaredGap + ROUND_OFF ** 2 * (vv + ww);
      if (isNear && Math.abs(byV) + Math.abs(byW) <= SLIDE) {
        this.gap = Math.sqrt(squaredGap);
        addScaled(point, 0, 1, place, 0);
        return true;
      }
      weights[1] += byV;
      weights[2] += byW;
      weights[0] = 1 - weights[1] - weights[2];
      if (!(Math.min(weights[0], weights[1], weights[2]) >= 0)) break;
    }
    addScaled(point, 0, weights[1], corners, 3);
    addScaled(point, 0, weights[2], corners, 6);
    return false;
  }

  /** Tries the facets that share the edge or vertex where the best point lies. */
  private stepDownhill(target: Float64Array): boolean {
    const { nodes, opposite, around, fanOf } = this.patches;
    const { weights, facet } = this;
    const vertex = weights.indexOf(1);
    if (vertex < 0) {
      const side = weights.indexOf(0);
      return side >= 0 && opposite[3 * facet + side] >= 0 && this.improve(facetOf(opposite[3 * facet + side]), target);
    }
    const v = nodes[3 * facet + vertex];
    for (let k = around.starts[v]; k < around.starts[v + 1] && this.gap > 0; k++) {
      const other = around.items[k];
      if (other === facet || fanOf[3 * other + positionIn(nodes, 3, other, v)] !== fanOf[3 * facet + vertex]) continue;
      this.improve(other, target);
    }
    return this.facet !== facet;
  }

  private isStuck(target: Float64Array): boolean {
    const { offset, point, gap } = this;
    if (gap === 0 || !this.weights.includes(0)) return false;
    setScaled(offset, 0, 1, target, 0);
    addScaled(offset, 0, -1, point, 0);
    return dot(offset, 0, this.direction, 0) ** 2 < (1 - STUCK_SHARE ** 2) * gap * gap;
  }

  /** Slivers along a curved rim overlap. A target that one of them only just misses probably lies on another. */
  private isOnOverlap(): boolean {
    const { corners, gap } = this;
    const size = Math.sqrt(dot(corners, 3, corners, 3) + dot(corners, 6, corners, 6));
    return this.patches.slivers[this.facet] === 1 && gap > ROUND_OFF * size && gap < OVERLAP_GAP * size;
  }

  /** Looks outward for a better facet: a hole or a bay in the patch can lie in the way. */
  private detour(target: Float64Array, reach: number, most: number): boolean {
    const { queue } = this;
    const { opposite } = this.patches;
    queue[0] = this.facet;
    for (let head = 0, tail = 1; head < tail; head++) {
      for (let side = 3 * queue[head], end = side + 3; side < end && tail < most; side++) {
        const other = facetOf(opposite[side]);
        if (opposite[side] < 0 || queue.lastIndexOf(other, tail - 1) >= 0) continue;
        if (this.improve(other, target)) return true;
        if (this.tried < reach * this.gap) queue[tail++] = other;
      }
    }
    return false;
  }

  /** Finds the facet's nearest point by Gauss-Newton steps that stay inside it, and keeps it if it is the best. */
  private improve(facet: number, target: Float64Array): boolean {
    const { points, nodes } = this.patches;
    const { nearest, corners, offset, place, tangent } = this;
    const { weights } = nearest;
    this.loadCorners(facet);
    setScaled(offset, 0, 1, target, 0);
    addScaled(offset, 0, -1, points, 3 * nodes[3 * facet]);
    const size = Math.sqrt(dot(corners, 3, corners, 3) + dot(corners, 6, corners, 6));
    nearest.onElement(corners, TRIANGLE, 3, 0, offset);
    let gap: number;
    for (let step = 0, settled = false; ; step++) {
      this.evaluate(facet);
      this.followExactRidges(facet);
      gap = length3(offset[0] - place[0], offset[1] - place[1], offset[2] - place[2]);
      if (settled || step === MOST_STEPS) break;
      nearest.onElement(tangent, TRIANGLE, 3, 0, offset);
      for (let k = 0; k < 3; k++) addScaled(place, 0, -weights[k], tangent, 3 * k);
      settled = isSettled(length3(place[0], place[1], place[2]), gap, size);
    }
    this.tried = gap;
    if (!(gap < this.gap * (1 - 1e-12))) return false;
    this.gap = gap;
    this.facet = facet;
    setScaled(this.weights, 0, 1, weights, 0);
    const vertex = weights.indexOf(1);
    setScaled(this.point, 0, 1, points, 3 * nodes[3 * facet + Math.max(0, vertex)]);
    if (vertex < 0) addScaled(this.point, 0, 1, place, 0);
    return true;
  }

  private loadCorners(facet: number): void {
    const { points, nodes } = this.patches;
    between(points, nodes[3 * facet], nodes[3 * facet + 1], this.corners, 3);
    between(points, nodes[3 * facet], nodes[3 * facet + 2], this.corners, 6);
  }

  /** Sets `place` and `tangent` for the weights that `nearest` holds. */
  private evaluate(facet: number): void {
    const { controlOffsets } = this.patches;
    const { corners, place, tangent } = this;
    const { weights } = this.nearest;
    const u = weights[0],
      v = weights[1],
      w = weights[2];
    for (let i = 0, at = OFFSETS_WIDTH * facet; i < 3; i++, at++) {
      const oddU = controlOffsets[at + 3],
        oddV = controlOffsets[at + 9],
        oddW = controlOffsets[at + 15],
        inner = controlOffsets[at + 18];
      const sideU = controlOffsets[at] + (v - w) * oddU,
        sideV = controlOffsets[at + 6] + (w - u) * oddV,
        sideW = controlOffsets[at + 12] + (u - v) * oddW;
      const byU = w * (sideV - u * oddV) + v * (sideW + u * oddW) + v * w * inner,
        byV = corners[3 + i] + u * (sideW - v * oddW) + w * (sideU + v * oddU) + w * u * inner,
        byW = corners[6 + i] + v * (sideU - w * oddU) + u * (sideV + w * oddV) + u * v * inner;
      place[i] = v * corners[3 + i] + w * corners[6 + i] + v * w * sideU + w * u * sideV + u * v * (sideW + w * inner);
      const base = place[i] - u * byU - v * byV - w * byW;
      tangent[i] = base + byU;
      tangent[3 + i] = base + byV;
      tangent[6 + i] = base + byW;
    }
  }

  /** Moves `place` and `tangent` as far as an exact ridge lies from its arc, which leaves no gap beside it. */
  private followExactRidges(facet: number): void {
    const { points, nodes, ridgeOf } = this.patches;
    const { ridges, onRidge, place, tangent } = this;
    const { weights } = this.nearest;
    for (let i = 0, side = 3 * facet; i < 3; i++, side++) {
      const ridge = ridgeOf[side];
      const curve = ridge < 0 ? undefined : ridges.exact?.curves[ridges.entity[ridge]];
      if (!curve || weights[i] === 1) continue;
      const forward = nodes[sideStart(side)] === ridges.nodes[2 * ridge];
      const share = Math.min(1, weights[(i + (forward ? 2 : 1)) % 3] / (1 - weights[i]));
      evaluateArc(points, ridges, ridge, share, onRidge);
      addScaled(onRidge, 0, 1, points, 3 * ridges.nodes[2 * ridge]);
      setScaled(onRidge, 3, 1, onRidge, 0);
      moveOntoCurve(curve, ridges.exact!.residuals, ridge, share, onRidge);
      addScaled(onRidge, 0, -1, onRidge, 3);
      const fade = (1 - weights[i]) ** 2;
      addScaled(place, 0, fade, onRidge, 0);
      for (let k = 0; k < 9; k += 3) addScaled(tangent, k, fade, onRidge, 0);
    }
  }

  /** The vertices' normals vary more gently over a sliver than its own does. */
  private blendNormals(): void {
    const { fanOf, normals } = this.patches;
    const { direction, place: flat, facet } = this;
    this.loadCorners(facet);
    cross(this.corners, 3, this.corners, 6, flat, 0);
    direction.fill(0);
    for (let i = 0; i < 3; i++) {
      const at = 3 * fanOf[3 * facet + i];
      addScaled(direction, 0, this.weights[i] * Math.sign(dot(normals, at, flat, 0)), normals, at);
    }
    if (normalise(direction, 0) === 0) setScaled(direction, 0, 1 / Math.sqrt(dot(flat, 0, flat, 0)), flat, 0);
  }
}
