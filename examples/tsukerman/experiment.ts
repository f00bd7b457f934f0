// Tsukerman's experiment: an estimate made from the mesh alone, against the true error of four Laplace problems.
import { createContext } from '../../src/runtime/context.js';
import { KIND, noElements, uniformElements } from '../../src/mesh/elements.js';
import { scoreOperation } from '../../src/operations/score.js';
import { LaplaceProblem, type Potential } from './laplace.js';
import { cube, refine, type Tetrahedra } from './meshes.js';

const wave = (a: number, b: number, c: number): number => Math.sin(a) * Math.sin(b) * Math.sinh(Math.SQRT2 * c);

const POTENTIALS: Record<string, Potential> = {
  u1: (x, y, z) => wave(x, y, z),
  u2: (x, y, z) => wave(y, z, x),
  u3: (x, y, z) => wave(z, x, y),
  u4: (x, y, z) => wave(1.5 * x, 1.5 * y, 1.5 * z),
};

const FAMILIES = { T: cube(2, 0.25), S: cube(4, 0.25) };

/** One potential on one family of meshes. */
export interface Series {
  family: string;
  potential: string;
  points: { estimate: number; error: number }[];
  /** Of the least-squares line through the origin. */
  slope: number;
  /** The largest relative gap between an error and that line. */
  deviation: number;
}

function estimateOf({ points, cells }: Tetrahedra): number {
  const mesh = {
    dim: 3 as const,
    points: Float64Array.from(points.flat()),
    cells: uniformElements(KIND.tetrahedron, Int32Array.from(cells.flat())),
    facets: noElements(),
  };
  const input = { mesh, fields: new Map(), cellFields: new Map() };
  const { estimates } = scoreOperation.run(input, { measures: 'edgeShapeTraceEstimate' }, createContext()).details;
  return estimates.edgeShapeTraceEstimate!;
}

/** Each family has `levels` meshes, each the uniform refinement of the last. */
export function experiment(levels: number): Series[] {
  return Object.entries(FAMILIES).flatMap(([family, coarsest]) => {
    const meshes = [coarsest];
    while (meshes.length < levels) meshes.push(refine(meshes.at(-1)!));
    const runs = meshes.map((mesh) => ({ estimate: estimateOf(mesh), problem: new LaplaceProblem(mesh) }));
    return Object.entries(POTENTIALS).map(([potential, exact]) => {
      const points = runs.map(({ estimate, problem }) => ({ estimate, error: problem.error(exact) }));
      const slope =
        points.reduce((sum, { estimate, error }) => sum + estimate * error, 0) /
        points.reduce((sum, { estimate }) => sum + estimate ** 2, 0);
      const deviation = Math.max(...points.map(({ estimate, error }) => Math.abs(error / (slope * estimate) - 1)));
      return { family, potential, points, slope, deviation };
    });
  });
}
