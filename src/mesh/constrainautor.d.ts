import type Delaunator from 'delaunator';

/** Changes a triangulation in place. */
export class Constrainautor {
  constructor(triangulation: Delaunator<ArrayLike<number>>);
  /** Flips edges until one joins the two points. Throws if it cannot. */
  constrainOne(first: number, second: number): number;
  /** Flips the edges that are neither constrained nor Delaunay; if `deep`, until there are none. */
  delaunify(deep: boolean): this;
}
