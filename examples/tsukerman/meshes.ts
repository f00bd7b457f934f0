// Tetrahedral meshes of the unit cube, and their uniform refinement.
import { SIMPLEX_EDGES, tetrahedronVolume } from '../../src/mesh/simplex.js';

export interface Tetrahedra {
  points: number[][];
  cells: number[][];
}

const digits = (text: string): number[][] => text.split(' ').map((word) => Array.from(word, Number));

function oriented({ points, cells }: Tetrahedra): Tetrahedra {
  const flat = Float64Array.from(points.flat());
  return {
    points,
    cells: cells.map(([a, b, c, d]) => (tetrahedronVolume(flat, a, b, c, d) > 0 ? [a, b, c, d] : [b, a, c, d])),
  };
}

/** n³ boxes of six tetrahedra, mirrored from box to box, with the points shifted by up to `jitter` of a box. */
export function cube(n: number, jitter: number): Tetrahedra {
  const placesOf = (k: number, size: number): number[] => [0, 1, 2].map((axis) => Math.floor(k / size ** axis) % size);
  const points = Array.from({ length: (n + 1) ** 3 }, (_, v) =>
    placesOf(v, n + 1).map((place, axis) => (place + (place % n ? jitter * Math.sin(5 * v + 2 * axis) : 0)) / n),
  );
  const cells = Array.from({ length: n ** 3 }, (_, box) => placesOf(box, n)).flatMap((places) => {
    const vertex = (corner: number): number =>
      places.reduce((v, place, axis) => v + (place + (((corner >> axis) ^ place) & 1)) * (n + 1) ** axis, 0);
    return digits('0137 0157 0237 0267 0457 0467').map((corners) => corners.map(vertex));
  });
  return oriented({ points, cells });
}

/** Cuts each tetrahedron into its four corners and an octahedron, and that along its shortest diagonal. */
export function refine(mesh: Tetrahedra): Tetrahedra {
  const points = [...mesh.points];
  const middles = new Map<string, number>();
  function middle(a: number, b: number): number {
    const key = a < b ? `${a} ${b}` : `${b} ${a}`;
    if (!middles.has(key)) middles.set(key, points.push(points[a].map((x, axis) => (x + points[b][axis]) / 2)) - 1);
    return middles.get(key)!;
  }
  const cells = mesh.cells.flatMap((cell) => {
    const m = [0, 1, 2, 3, 4, 5].map((k) => middle(cell[SIMPLEX_EDGES[3][2 * k]], cell[SIMPLEX_EDGES[3][2 * k + 1]]));
    const diagonal = (k: number): number => Math.hypot(...points[m[k]].map((x, axis) => x - points[m[5 - k]][axis]));
    const [k, p, q] = [0, 1, 2].sort((a, b) => diagonal(a) - diagonal(b));
    const ring = [p, q, 5 - p, 5 - q];
    return [
      ...digits('012 034 135 245').map((edges, corner) => [cell[corner], ...edges.map((edge) => m[edge])]),
      ...ring.map((edge, i) => [m[k], m[5 - k], m[edge], m[ring[(i + 1) % 4]]]),
    ];
  });
  return oriented({ points, cells });
}
