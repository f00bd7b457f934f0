/** The shortest and the longest edge that a metric may ask for. Uniform bounds hold no array. */
export interface SizeBounds {
  /** No vertex has a smaller `minSize` or a larger `maxSize` than these two. */
  minSize: number;
  maxSize: number;
  /** One for each vertex, where the bound varies. */
  minSizes?: Float64Array;
  maxSizes?: Float64Array;
}

/** Bounds for some vertices, such as those of one tag. */
export interface LocalBounds {
  vertices: Iterable<number>;
  minSize?: number;
  maxSize?: number;
}

export const minSizeAt = ({ minSize, minSizes }: SizeBounds, v: number): number => (minSizes ? minSizes[v] : minSize);
export const maxSizeAt = ({ maxSize, maxSizes }: SizeBounds, v: number): number => (maxSizes ? maxSizes[v] : maxSize);

export const isNodal = ({ minSizes, maxSizes }: SizeBounds): boolean => (minSizes ?? maxSizes) !== undefined;

/**
 * Local bounds replace the general ones at their vertices. Where several meet, the tightest holds, and `maxSize` comes
 * before a `minSize` that contradicts it.
 */
export function withLocalBounds(general: SizeBounds, locals: LocalBounds[], vertexCount: number): SizeBounds {
  if (locals.length === 0) return general;
  const minSizes = new Float64Array(vertexCount),
    maxSizes = new Float64Array(vertexCount).fill(Infinity);
  for (const { vertices, minSize = 0, maxSize = Infinity } of locals) {
    for (const v of vertices) {
      minSizes[v] = Math.max(minSizes[v], minSize);
      maxSizes[v] = Math.min(maxSizes[v], maxSize);
    }
  }
  for (let v = 0; v < vertexCount; v++) {
    if (maxSizes[v] === Infinity) maxSizes[v] = Math.max(maxSizeAt(general, v), minSizes[v]);
    minSizes[v] = Math.min(minSizes[v] || minSizeAt(general, v), maxSizes[v]);
  }
  return nodalBounds(minSizes, maxSizes);
}

export function nodalBounds(minSizes: Float64Array, maxSizes: Float64Array): SizeBounds {
  const minSize = minSizes.reduce((least, size) => Math.min(least, size)),
    maxSize = maxSizes.reduce((most, size) => Math.max(most, size));
  return {
    minSize,
    maxSize,
    minSizes: minSizes.some((size) => size !== minSize) ? minSizes : undefined,
    maxSizes: maxSizes.some((size) => size !== maxSize) ? maxSizes : undefined,
  };
}

/** Stands in for no upper bound where bounds are interpolated and squared. */
const UNBOUNDED = 1e100;

/** Each vertex's least and largest size, side by side. The bounds must be nodal. */
export const boundPairs = (bounds: SizeBounds): Float64Array =>
  Float64Array.from({ length: 2 * (bounds.minSizes ?? bounds.maxSizes)!.length }, (_, k) =>
    k % 2 === 0 ? minSizeAt(bounds, k >> 1) : Math.min(UNBOUNDED, maxSizeAt(bounds, k >> 1)),
  );
