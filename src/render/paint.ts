import type { Elements } from '../mesh/elements.js';
import { dot, unit, type Vector } from './camera.js';
import { type Canvas, SHADES } from './canvas.js';
import type { Rgb } from './colours.js';
import type { DepthMap } from './depth.js';
import { Polygon } from './polygon.js';
import { outlines, type Surface } from './surface.js';

/** From the upper left, behind the viewer; y runs down the picture. */
const LIGHT = unit([-0.25, -0.5, 1]);

/** A colour for each polygon, or a position on the colour scale for each vertex. */
export type Paint = ((polygon: number) => Rgb) | Float64Array;

/** Puts a projected mesh on a canvas. `screen` holds x, y and depth for each vertex; `depths` is given in 3D. */
export class Painter {
  private readonly shape = new Polygon();

  constructor(
    private readonly canvas: Canvas,
    private readonly screen: Float64Array,
    private readonly depths?: DepthMap,
  ) {}

  surface(surface: Surface, paint: Paint, withEdges: boolean): void {
    const { canvas } = this;
    const { offsets, nodes } = surface;
    const layers = this.depths?.layers();
    for (let polygon = 0; polygon + 1 < offsets.length; polygon++) {
      const from = offsets[polygon],
        to = offsets[polygon + 1];
      if (layers) {
        if (layers[polygon] < 0) continue;
        canvas.layer = layers[polygon];
        canvas.shade = this.shadeOf(nodes, from, to);
      }
      if (paint instanceof Float64Array) this.fillBands(nodes, from, to, paint);
      else {
        this.shape.clear();
        for (let k = from; k < to; k++) this.push(nodes[k], 0);
        canvas.fill(this.shape, paint(polygon));
      }
      for (let k = from; withEdges && k < to; k++)
        canvas.edge(this.segment(nodes[k], nodes[k + 1 < to ? k + 1 : from]));
    }
  }

  /** Tagged lines. `heights` are those of a cut, beyond which nothing is drawn. */
  lines(lines: Elements, colours: Map<number, Rgb>, heights?: Float64Array): void {
    const { offsets, nodes } = outlines(lines);
    lines.tags.forEach((tag, line) => {
      for (let k = offsets[line]; k + 1 < offsets[line + 1]; k++) {
        if (heights && Math.max(heights[nodes[k]], heights[nodes[k + 1]]) > 0) continue;
        const segment = this.segment(nodes[k], nodes[k + 1]);
        if (this.depths) this.visibleParts(segment, colours.get(tag)!, this.depths);
        else this.canvas.line(segment, colours.get(tag)!);
      }
    });
  }

  private visibleParts(segment: Polygon, colour: Rgb, depths: DepthMap): void {
    const { canvas } = this;
    const { corners, length } = segment.clipToFrame(canvas.width, canvas.height);
    if (length === 0) return;
    const start = Array.from(corners.subarray(0, 3));
    let span = [0, 0, 0];
    for (let k = 3; k < length; k += 3) {
      const reach = start.map((value, i) => corners[k + i] - value);
      if (Math.hypot(...reach) > Math.hypot(...span)) span = reach;
    }
    const steps = Math.ceil(Math.hypot(span[0], span[1]) / canvas.unit);
    const at = (step: number): Vector => start.map((value, i) => value + (step / steps) * span[i]) as Vector;
    for (let step = 0, since = 0; step <= steps; step++) {
      if (step < steps && depths.shows(...at(step + 0.5))) continue;
      if (step > since) {
        this.shape.clear().push(...at(since));
        canvas.line(this.shape.push(...at(step)), colour);
      }
      since = step + 1;
    }
  }

  /** A triangle as it is; any other polygon as a fan round its centre. */
  private fillBands(nodes: ArrayLike<number>, from: number, to: number, positions: Float64Array): void {
    const { shape, screen } = this;
    const count = to - from;
    if (count === 3) {
      shape.clear();
      for (let k = from; k < to; k++) this.push(nodes[k], positions[nodes[k]]);
      return this.canvas.fillBands(shape);
    }
    let x = 0,
      y = 0,
      position = 0;
    for (let k = from; k < to; k++) {
      x += screen[3 * nodes[k]] / count;
      y += screen[3 * nodes[k] + 1] / count;
      position += positions[nodes[k]] / count;
    }
    for (let k = from, previous = nodes[to - 1]; k < to; previous = nodes[k++]) {
      shape.clear().push(x, y, position);
      this.push(previous, positions[previous]);
      this.push(nodes[k], positions[nodes[k]]);
      this.canvas.fillBands(shape);
    }
  }

  private shadeOf(nodes: ArrayLike<number>, from: number, to: number): number {
    const { screen } = this;
    const normal: Vector = [0, 0, 0];
    for (let k = from, a = 3 * nodes[to - 1]; k < to; a = 3 * nodes[k++]) {
      for (let i = 0, b = 3 * nodes[k]; i < 3; i++) {
        const u = (i + 1) % 3,
          v = (i + 2) % 3;
        normal[i] += (screen[a + u] - screen[b + u]) * (screen[a + v] + screen[b + v]);
      }
    }
    const lit = Math.max(0, Math.sign(normal[2]) * dot(unit(normal), LIGHT)) || 0;
    return Math.round((1 - lit) * SHADES);
  }

  private segment(a: number, b: number): Polygon {
    this.shape.clear();
    this.push(a, this.screen[3 * a + 2]);
    this.push(b, this.screen[3 * b + 2]);
    return this.shape;
  }

  private push(vertex: number, value: number): void {
    this.shape.push(this.screen[3 * vertex], this.screen[3 * vertex + 1], value);
  }
}
