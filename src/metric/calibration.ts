// What the remesher makes of a metric, as measured: the link between a metric and the size of its mesh.
import type { Dim } from '../mesh/mesh.js';

/** The mean metric volume of a cell, over that of the unit simplex. */
export const CELL_FILL: Record<Dim, number> = { 2: 1.0, 3: 0.9 };

/** Cells for each vertex, away from the boundary. */
export const CELLS_PER_VERTEX: Record<Dim, number> = { 2: 2, 3: 5.7 };
