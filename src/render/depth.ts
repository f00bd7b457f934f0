import type { Surface } from './surface.js';

/** Depths closer than this, in pixels, count as equal. */
const TIE = 1e-6;

/**
 * Decides what hides what, at one sample a pixel. Sorting faces by their mean depth would not do: it fails on the
 * long thin faces of an anisotropic mesh.
 */
export class DepthMap {
  private readonly depths: Float64Array;
  private readonly nearest: Int32Array;

  /** `screen` holds x, y and depth towards the viewer for each vertex, at `unit` to the pixel. */
  constructor(
    private readonly surface: Surface,
    private readonly screen: Float64Array,
    private readonly width: number,
    private readonly height: number,
    private readonly unit: number,
  ) {
    this.depths = new Float64Array(width * height).fill(-Infinity);
    this.nearest = new Int32Array(width * height).fill(-1);
    this.scan((polygon, pixel, depth) => {
      if (depth <= this.depths[pixel]) return;
      this.depths[pixel] = depth;
      this.nearest[pixel] = polygon;
    });
  }

  /** Whether a point on or off the surface is in sight. */
  shows(x: number, y: number, depth: number): boolean {
    const column = Math.floor(x / this.unit),
      row = Math.floor(y / this.unit);
    if (column < 1 || row < 1 || column >= this.width - 1 || row >= this.height - 1) return true;
    for (let k = 0; k < 9; k++) {
      if (this.depths[(row + ((k / 3) | 0) - 1) * this.width + column + (k % 3) - 1] <= depth / this.unit + 0.5) {
        return true;
      }
    }
    return false;
  }

  /** For each polygon the layer to paint it in, above all that it hides in part; -1 if it is out of sight. */
  layers(): Int32Array {
    const layers = new Int32Array(this.surface.cells.length).fill(-1);
    for (const polygon of this.nearest) if (polygon >= 0) layers[polygon] = 0;
    const sampled = new Uint8Array(layers.length);
    const hiddenBy = new Map<number, Set<number>>();
    this.scan((polygon, pixel, depth) => {
      if (depth >= this.depths[pixel] - TIE) return;
      sampled[polygon] = 1;
      if (layers[polygon] < 0) return;
      hiddenBy.set(polygon, (hiddenBy.get(polygon) ?? new Set<number>()).add(this.nearest[pixel]));
    });
    stack(hiddenBy, layers);
    for (let polygon = 0; polygon < layers.length; polygon++) {
      if (layers[polygon] < 0 && !sampled[polygon]) layers[polygon] = this.layerOfSliver(polygon, layers);
    }
    return layers;
  }

  /** A polygon that fell between the samples joins the one that is seen at its centre. */
  private layerOfSliver(polygon: number, layers: Int32Array): number {
    const { offsets, nodes } = this.surface;
    const centre = [0, 0, 0];
    for (let k = offsets[polygon]; k < offsets[polygon + 1]; k++) {
      for (let i = 0; i < 3; i++)
        centre[i] += this.screen[3 * nodes[k] + i] / (offsets[polygon + 1] - offsets[polygon]);
    }
    if (!this.shows(centre[0], centre[1], centre[2])) return -1;
    const column = Math.floor(centre[0] / this.unit),
      row = Math.floor(centre[1] / this.unit);
    if (column < 0 || row < 0 || column >= this.width || row >= this.height) return 0;
    const seen = this.nearest[row * this.width + column];
    return seen < 0 ? 0 : layers[seen];
  }

  private scan(visit: (polygon: number, pixel: number, depth: number) => void): void {
    const { offsets, nodes } = this.surface;
    const { screen, unit, width, height } = this;
    for (let polygon = 0; polygon + 1 < offsets.length; polygon++) {
      const a = 3 * nodes[offsets[polygon]];
      const x = screen[a] / unit - 0.5,
        y = screen[a + 1] / unit - 0.5;
      for (let k = offsets[polygon] + 1; k + 1 < offsets[polygon + 1]; k++) {
        const b = 3 * nodes[k],
          c = 3 * nodes[k + 1];
        const bx = (screen[b] - screen[a]) / unit,
          by = (screen[b + 1] - screen[a + 1]) / unit,
          cx = (screen[c] - screen[a]) / unit,
          cy = (screen[c + 1] - screen[a + 1]) / unit;
        const area = bx * cy - by * cx;
        if (Math.abs(area) < 1e-9) continue;
        const bz = (screen[b + 2] - screen[a + 2]) / unit,
          cz = (screen[c + 2] - screen[a + 2]) / unit;
        const bottom = Math.min(height - 1, y + Math.max(0, by, cy));
        for (let row = Math.max(0, Math.ceil(y + Math.min(0, by, cy))); row <= bottom; row++) {
          const dy = row - y;
          const ab = crossing(0, 0, bx, by, dy),
            ac = crossing(0, 0, cx, cy, dy),
            bc = crossing(bx, by, cx, cy, dy);
          const left = Math.min(orElse(ab, Infinity), orElse(ac, Infinity), orElse(bc, Infinity)),
            right = Math.max(orElse(ab, -Infinity), orElse(ac, -Infinity), orElse(bc, -Infinity));
          const last = Math.min(width - 1, x + right + TIE);
          for (let column = Math.max(0, Math.ceil(x + left - TIE)); column <= last; column++) {
            const s = ((column - x) * cy - dy * cx) / area,
              t = (dy * bx - (column - x) * by) / area;
            visit(polygon, row * width + column, screen[a + 2] / unit + s * bz + t * cz);
          }
        }
      }
    }
  }
}

/** The x at which a side crosses the height y, or NaN. */
function crossing(ax: number, ay: number, bx: number, by: number, y: number): number {
  const t = (y - ay) / (by - ay);
  return t >= -1e-9 && t <= 1 + 1e-9 ? ax + t * (bx - ax) : NaN;
}

const orElse = (value: number, otherwise: number): number => (Number.isNaN(value) ? otherwise : value);

/** Lifts each polygon above those that it hides. Where polygons hide each other in a ring, one of them gives way. */
function stack(hiddenBy: Map<number, Set<number>>, layers: Int32Array): void {
  const finished: number[] = [];
  const entered = new Uint8Array(layers.length);
  for (const root of hiddenBy.keys()) {
    const pending = [root];
    for (let polygon = pending.pop(); polygon !== undefined; polygon = pending.pop()) {
      if (polygon < 0) finished.push(~polygon);
      else if (!entered[polygon]) {
        entered[polygon] = 1;
        pending.push(~polygon);
        for (const above of hiddenBy.get(polygon) ?? []) pending.push(above);
      }
    }
  }
  const placed = new Uint8Array(layers.length);
  for (const polygon of finished.reverse()) {
    placed[polygon] = 1;
    for (const above of hiddenBy.get(polygon) ?? []) {
      if (!placed[above]) layers[above] = Math.max(layers[above], layers[polygon] + 1);
    }
  }
}
