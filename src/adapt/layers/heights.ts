// The heights of a column: the distance of each of its vertices from the wall, the wall's own left out.

export type Heights = number[];

const FASTEST_GROWTH = 2;

export const thicknessOf = (heights: Heights): number => heights.at(-1) ?? 0;

export const lastRowOf = (heights: Heights): number => thicknessOf(heights) - (heights.at(-2) ?? 0);

export function geometricHeights(first: number, growth: number, count: number): Heights {
  let height = 0;
  return Array.from({ length: count }, (_, row) => (height += first * growth ** row));
}

/** The rows that it takes to grow from the first height to the last. */
export const rowsToReach = (first: number, last: number, growth: number): number =>
  growth > 1 ? Math.max(1, 1 + Math.floor(Math.log(last / first) / Math.log(growth))) : Infinity;

/** The same rows within a smaller thickness. They grow more slowly, and the first one shrinks only if it must. */
export function shortened(heights: Heights, thickness: number): Heights {
  const full = thicknessOf(heights),
    count = heights.length;
  if (thickness >= full * (1 - 1e-9)) return heights;
  const first = Math.min(heights[0], thickness / count);
  if (first < heights[0]) return heights.map((_, row) => (row + 1) * first);
  // Raising each row's ratio to the first to one power keeps geometric growth geometric.
  const ratios = heights.map((height, row) => (height - (heights[row - 1] ?? 0)) / first);
  let low = 0;
  for (let step = 0.5; step > 1e-6; step /= 2) {
    if (first * ratios.reduce((sum, ratio) => sum + ratio ** (low + step), 0) <= thickness) low += step;
  }
  let height = 0;
  const result = ratios.map((ratio) => (height += first * ratio ** low));
  return result.with(-1, thickness);
}

/** A column between others. It has the rows of the nearest, and at each level the mean height of those that reach it. */
export function blended(columns: Heights[], weights: ArrayLike<number>): Heights {
  const nearest = columns.reduce((best, _, i) => (weights[i] > weights[best] ? i : best), 0);
  let height = 0;
  return columns[nearest].map((_, row) => {
    let sum = 0,
      total = 0;
    columns.forEach((heights, i) => {
      if (row >= heights.length) return;
      sum += weights[i] * (heights[row] - (heights[row - 1] ?? 0));
      total += weights[i];
    });
    return (height += sum / total);
  });
}

/** Rows that grow geometrically from a first height to a thickness, or all have that height if they pass it. */
export const grownTo = (first: number, thickness: number, count: number): Heights =>
  shortened(geometricHeights(first, FASTEST_GROWTH, count), Math.max(thickness, first * count));
