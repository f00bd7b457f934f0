// The metric along the walls that carry a layer. A vertex there costs a whole column, so it has a budget of its own.
import { boundaryMetric } from '../../geometry/curvature.js';
import type { ClassifiedMesh } from '../../geometry/classified-mesh.js';
import { congruence } from '../../math/congruence.js';
import { Eigen, mapEigenvalues, tensorIndex, tensorWidth } from '../../math/symmetric.js';
import { pickRows } from '../../math/arrays.js';
import { gradate } from '../../metric/gradation.js';
import { intersect } from '../../metric/intersect.js';
import { findLevel } from '../../metric/level.js';
import type { MetricLimits } from '../../metric/limits.js';
import { maxSizeAt, minSizeAt } from '../../metric/size-bounds.js';
import { creasesOf, creaseTangents, tangentFrame } from './wall-hessian.js';
import { rowOf, facetNormals, listAt, vertexAreas, vertexNormals, type Wall } from './wall.js';

/** A triangle that is much longer than this turns over under a tall column. */
const MOST_ASPECT = 30;
/** With no curvature anywhere else, this share of the vertices is still spread evenly. */
const EVEN_SHARE = 0.15;
/** Vertices for each unit of length or area in the metric. */
const DENSITY = { 2: 1, 3: 2 / Math.sqrt(3) };

/** A surface has few vertices across a feature, so it is smoothed less. */
const SMOOTHING_PASSES = { 2: 3, 3: 1 };

/** Tensors at the vertices of a wall. Only their parts along it count. */
export class WallMetrics {
  /** For each vertex, beside the limit for all. */
  leastSizes?: Float64Array;
  private readonly wall: Wall;
  private readonly limits: MetricLimits;
  private readonly width: number;
  private readonly points: Float64Array;
  private readonly normals: Float64Array;
  private readonly areas: Float64Array;
  private readonly creases: Uint8Array;
  private readonly tangents: Float64Array;
  /** What the wall's own curvature asks for. */
  private readonly shape: Float64Array;
  private readonly eigen = new Eigen(2);
  private readonly frame = new Float64Array(9);
  private readonly local = new Float64Array(6);

  constructor(wall: Wall, { mesh, curved }: ClassifiedMesh, limits: MetricLimits) {
    this.wall = wall;
    this.limits = limits;
    this.width = tensorWidth(wall.dim);
    this.points = pickRows(mesh.points, wall.dim, wall.vertices);
    this.normals = vertexNormals(wall);
    this.areas = vertexAreas(wall);
    this.creases = creasesOf(wall);
    this.tangents = creaseTangents(wall, this.creases);
    this.shape = new Float64Array(this.width * wall.vertices.length);
    for (let at = 0; at < this.shape.length; at += this.width)
      for (let i = 0; i < wall.dim; i++) this.shape[at + tensorIndex(i, i)] = limits.maxSize ** -2;
    const curvature = curved && boundaryMetric(curved);
    curvature?.vertices.forEach((vertex, k) => {
      if (wall.numbers[vertex] >= 0)
        intersect(wall.dim, this.shape, this.width * wall.numbers[vertex], curvature.tensors, this.width * k);
    });
  }

  /**
   * The metric of least Lp error for the sum of |H| along the wall (Loseille and Alauzet, 2011), up to a factor.
   * Creases, where nothing is fitted, take the finest of their neighbours.
   */
  forHessians(hessians: Float64Array, power: number): Float64Array {
    const { wall, areas } = this,
      d = wall.dim - 1,
      metric = hessians.slice();
    const exponent = -1 / (2 * power + d),
      densityOf = (values: Float64Array): number =>
        (d === 1 ? values[0] : values[0] * values[1]) ** (0.5 + (d * exponent) / 2);
    const floored = (values: Float64Array, floor: number): Float64Array =>
      values.map((value) => Math.max(value, floor, Math.max(...values) / MOST_ASPECT ** 2));
    let total = 0;
    this.mapSizes(metric.slice(), (values, v) => void (total += areas[v] * densityOf(floored(values, 0))));
    const floor =
      ((EVEN_SHARE * total) / areas.reduce((sum, area) => sum + area)) ** (2 / (d * (1 + d * exponent))) || 1;
    this.mapSizes(metric, (values) => {
      const raised = floored(values, floor),
        determinant = d === 1 ? raised[0] : raised[0] * raised[1];
      values.set(raised.map((value) => value * determinant ** exponent));
    });
    return this.smoothed(this.withCreases(metric));
  }

  /** The part along the wall of a nodal metric, the finest in each column. */
  ofColumns(nodal: Float64Array, columns: number[][]): Float64Array {
    const { width } = this,
      { dim } = this.wall,
      metric = new Float64Array(this.shape.length),
      level = metric.slice();
    for (let row = 0; columns.some(({ length }) => row < length); row++) {
      columns.forEach((column, v) =>
        level.set(nodal.subarray(width * column[Math.min(row, column.length - 1)]).subarray(0, width), width * v),
      );
      this.mapSizes(level, () => undefined);
      if (row === 0) metric.set(level);
      else for (let at = 0; at < metric.length; at += width) intersect(dim, metric, at, level, at);
    }
    // At a crease the sizes along the wall cannot be told from those across the layer.
    this.creases.forEach((crease, v) => crease && metric.set(rowOf(this.shape, width, v), width * v));
    return this.withCreases(metric);
  }

  /** A metric times a factor, within the limits, fine enough for the wall's shape, and graded. */
  finish(base: Float64Array, factor: number): Float64Array {
    const { wall, width, limits } = this,
      metric = base.map((entry) => factor * entry);
    const limit = (values: Float64Array, v: number): void => {
      const [least, most] = [minSizeAt(limits, wall.vertices[v]), maxSizeAt(limits, wall.vertices[v])];
      const highest = Math.min(Math.max(...values), Math.max(least, this.leastSizes?.[v] ?? 0) ** -2);
      const lowest = Math.max(most ** -2, highest / Math.min(MOST_ASPECT, limits.maxAspect) ** 2);
      values.set(values.map((value) => Math.max(lowest, Math.min(value, highest))));
    };
    this.mapSizes(metric, limit);
    for (let at = 0; at < metric.length; at += width) intersect(wall.dim, metric, at, this.shape, at);
    this.mapSizes(metric, limit);
    gradate({ dim: wall.dim, points: this.points, cells: wall.nodes }, metric, limits.gradation, wall.neighbours);
    this.mapSizes(metric, limit);
    return metric;
  }

  /** The finished metric that comes nearest to a cost, where a vertex of the wall costs `costs`. */
  scaled(base: Float64Array, costs: (metric: Float64Array) => Float64Array, budget: number): Float64Array {
    const slope = (this.wall.dim - 1) / 2;
    let metric = base;
    const miss = (level: number): number => {
      metric = this.finish(base, Math.exp(level));
      return Math.log(this.count(metric, costs(metric)) / budget);
    };
    findLevel(miss, {
      start: Math.log(budget / this.count(base, costs(base))) / slope,
      slope,
      tolerance: 0.01,
      maxSteps: 12,
    });
    return metric;
  }

  /** The vertices of a wall that fits a metric, each counted with its cost. */
  count(metric: Float64Array, costs: Float64Array): number {
    const { dim, nodes } = this.wall,
      logs = this.spacings(metric).map((spacing) => -(dim - 1) * Math.log(spacing));
    return facetNormals(this.wall).sizes.reduce((sum, size, facet) => {
      const mean = (values: Float64Array): number =>
        rowOf(nodes, dim, facet).reduce((total, v) => total + values[v] / dim, 0);
      return sum + DENSITY[dim] * size * Math.exp(mean(logs)) * mean(costs);
    }, 0);
  }

  /** The mean edge length that a metric asks for at each vertex. */
  spacings(metric: Float64Array): Float64Array {
    const spacings = new Float64Array(this.areas.length);
    this.mapSizes(
      metric.slice(),
      (values, v) => void (spacings[v] = values.reduce((product, value) => product * value) ** (-0.5 / values.length)),
    );
    return spacings;
  }

  /** Sizes that wobble from vertex to vertex would make the columns wobble, and the next solution with them. */
  private smoothed(metric: Float64Array): Float64Array {
    const { wall, width } = this;
    let logs = mapEigenvalues(wall.dim, metric, Math.log);
    for (let pass = 0; pass < SMOOTHING_PASSES[wall.dim]; pass++) {
      const before = logs;
      logs = before.map((own, at) => {
        const v = Math.floor(at / width),
          others = listAt(wall.neighbours, v);
        if (this.creases[v]) return own;
        return others.reduce((sum, w) => sum + before[width * w + (at % width)] / (2 * others.length), own / 2);
      });
    }
    return mapEigenvalues(wall.dim, logs, Math.exp);
  }

  private withCreases(metric: Float64Array): Float64Array {
    const { wall, width } = this,
      fitted = metric.slice();
    for (let v = 0; v < wall.vertices.length; v++) {
      if (!this.creases[v]) continue;
      for (const w of listAt(wall.neighbours, v))
        if (!this.creases[w]) intersect(wall.dim, metric, width * v, fitted, width * w);
    }
    return metric;
  }

  /** Lets `change` work on each tensor's eigenvalues along the wall. Across it, a tensor gets the least of them. */
  private mapSizes(tensors: Float64Array, change: (values: Float64Array, v: number) => void): void {
    const { eigen, frame, local, normals } = this,
      along = new Float64Array(1);
    for (let v = 0; v < this.areas.length; v++) {
      if (this.wall.dim === 2) {
        const [x, y] = [normals[3 * v + 1], -normals[3 * v]];
        along[0] = tensors[3 * v] * x * x + 2 * tensors[3 * v + 1] * x * y + tensors[3 * v + 2] * y * y;
        change(along, v);
        tensors.set([along[0], 0, along[0]], 3 * v);
        continue;
      }
      if (this.creases[v]) {
        this.mapCreaseSizes(tensors, v, change);
        continue;
      }
      tangentFrame(normals, v, frame);
      congruence(3, frame, false, tensors, 6 * v, local, 0);
      eigen.decompose(local, 0);
      change(eigen.values, v);
      eigen.compose(local.fill(0), 0);
      local[5] = Math.min(...eigen.values);
      congruence(3, frame, true, local, 0, tensors, 6 * v);
    }
  }

  /** A crease has no tangent plane. It has one size along it, and one in all directions across it. */
  private mapCreaseSizes(tensors: Float64Array, v: number, change: (values: Float64Array, v: number) => void): void {
    const { frame, local } = this;
    tangentFrame(this.tangents, v, frame);
    congruence(3, frame, false, tensors, 6 * v, local, 0);
    this.eigen.decompose(local, 0);
    const sizes = Float64Array.of(local[5], Math.max(...this.eigen.values));
    change(sizes, v);
    local.set([sizes[1], 0, sizes[1], 0, 0, sizes[0]]);
    congruence(3, frame, true, local, 0, tensors, 6 * v);
  }
}
