/** Finds the nearest point of one model edge or patch, going downhill from an element. Vectors have three numbers. */
export interface Walker {
  /** What the last walk found. */
  readonly point: Float64Array;
  /** The unit tangent of a curve or normal of a surface there, with the sense of the element's nodes. */
  readonly direction: Float64Array;
  /** Its distance from the target. */
  readonly gap: number;
  /** Whether it may lie at or past the end of the entity, so that another entity could be nearer. */
  readonly atRim: boolean;
  /** Returns the element that holds the point. */
  walk(element: number, target: Float64Array): number;
  /** Writes the curvature at the last point as a tensor in space, of either sign. */
  curvature(out: Float64Array): void;
}

/** Newton steps within one element; three or four are usual. */
export const MOST_STEPS = 16;

/** As a share of an element's size. */
export const ROUND_OFF = 1e-13;

/** Every iterate lies on the shape, so a step that is small beside the gap only slides it along. */
export const isSettled = (step: number, gap: number, size: number): boolean => step <= 1e-3 * gap + ROUND_OFF * size;
