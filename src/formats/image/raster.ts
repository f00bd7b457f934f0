import { KIND, uniformElements } from '../../mesh/elements.js';
import type { Dataset } from '../../mesh/mesh.js';

/** Grey levels from 0 to 255, row by row from the top. */
export interface Raster {
  width: number;
  height: number;
  grey: Float64Array;
}

/** The weights of ITU-R BT.601, in a form that leaves a grey pixel's level exact. */
export const luma = (red: number, green: number, blue: number): number => (299 * red + 587 * green + 114 * blue) / 1000;

/** One vertex a pixel, one unit apart, with y up. The sides have the tags 1 to 4: bottom, right, top, left. */
export function rasterToDataset({ width, height, grey }: Raster): Dataset {
  const points = new Float64Array(2 * width * height);
  const values = new Float64Array(width * height);
  const cells = new Int32Array(6 * (width - 1) * (height - 1));
  for (let y = 0, v = 0, at = 0; y < height; y++) {
    values.set(grey.subarray((height - 1 - y) * width, (height - y) * width), v);
    for (let x = 0; x < width; x++, v++) {
      points[2 * v] = x;
      points[2 * v + 1] = y;
      if (x + 1 === width || y + 1 === height) continue;
      cells[at] = cells[at + 3] = v;
      cells[at + 1] = v + 1;
      cells[at + 2] = cells[at + 4] = v + width + 1;
      cells[at + 5] = v + width;
      at += 6;
    }
  }
  const facets = uniformElements(KIND.line, new Int32Array(4 * (width + height - 2)));
  let [v, facet] = [0, 0];
  [1, width, -1, -width].forEach((step, side) => {
    for (let k = (side % 2 === 0 ? width : height) - 1; k > 0; k--, facet++) {
      facets.nodes.set([v, (v += step)], 2 * facet);
      facets.tags[facet] = side + 1;
    }
  });
  return {
    mesh: { dim: 2, points, cells: uniformElements(KIND.triangle, cells), facets },
    fields: new Map([['grey', { width: 1, values, tensor: false }]]),
    cellFields: new Map(),
  };
}
