// The layers that a finite volume solver needs. Irregular cells on a wall make entropy, and spoil the forces even of
// an inviscid flow, so every solid wall gets regular rows.
import { InputError } from '../../errors.js';
import type { Role } from '../../flow/roles.js';
import type { FlowState } from '../../flow/state.js';
import { FLOW_TUNING } from '../../flow/tuning.js';
import { yPlusOf } from '../../flow/wall-law.js';
import type { CheckedMesh } from '../../mesh/mesh.js';
import type { HeightRule, LayerDesign } from '../layers/design.js';
import { geometricHeights, grownTo, type Heights, rowsToReach, thicknessOf } from '../layers/heights.js';
import { firstCells } from '../layers/wall.js';

const { slip, laminar, turbulent, mostFirstAspect } = FLOW_TUNING;
const LEAST_ROWS = 2;

export interface FlowWalls {
  mesh: CheckedMesh;
  state?: FlowState;
  roles: Map<number, Role>;
  /** Of the free stream. */
  speed: number;
  yPlus?: number;
  /** How many vertices the whole mesh is to have. */
  vertices: number;
}

/** A wall's column where its edges have their mean length, and how its thickness follows their length elsewhere. */
interface Profile {
  heights: Heights;
  firstPower: number;
  thicknessPower: number;
}

/** The first cells on a viscous wall, each figure as the median by area. */
interface NearWall {
  height: number;
  /** The distance over which the shear would reach the free stream's speed. */
  shearLength: number;
  /** The height that has a y+ of 1, if the viscosity is known. */
  wallUnit?: number;
  layered: boolean;
}

/** How many vertices walls of this length or area get, and the mean length of their edges. */
export function wallResolution(
  { mesh: { dim }, roles, state, vertices }: FlowWalls,
  area: number,
): { wallVertices: number; width: number } {
  const kind = ![...roles.values()].includes('viscous-wall') ? slip : state?.turbulent ? turbulent : laminar;
  const wallVertices = kind.vertices[dim] * vertices ** (1 - 1 / dim);
  return { wallVertices, width: (area / wallVertices) ** (1 / (dim - 1)) };
}

/** The heights of each wall's columns, and the vertices that they may take in all. */
export function flowLayers(design: LayerDesign, flow: FlowWalls): { heightsAt: HeightRule; budget: number } {
  const { dim } = design.wall,
    { vertices, roles, state } = flow,
    cells = firstCells(flow.mesh, design.wall);
  const tags = [...new Set(design.tags)],
    isViscous = (tag: number): boolean => roles.get(tag) === 'viscous-wall';
  const { wallVertices, width } = wallResolution(
    flow,
    cells.reduce((sum, { size }) => sum + size, 0),
  );
  const rowsFor = (share: number): number => Math.max(LEAST_ROWS, Math.round((share * vertices) / wallVertices) - 1);
  const profiles = new Map(
    tags.map((tag): [number, Profile | undefined] => {
      if (!isViscous(tag)) return [tag, slipProfile(width, rowsFor(slip.share))];
      if (!state) return [tag, undefined];
      const near = measureNearWall(design, cells, tag, flow, state),
        stated = statedHeight(near, flow);
      return [
        tag,
        state.turbulent
          ? turbulentProfile(near, stated, width, dim)
          : laminarProfile(near, stated, width, rowsFor(laminar.share)),
      ];
    }),
  );
  const rows = Math.max(
    ...[...profiles.values()].map((profile) => profile?.heights.length ?? design.heights[0].length),
  );
  return {
    heightsAt(place, spacing) {
      const profile = profiles.get(design.tags[place.facet]);
      return profile ? heightsOf(profile, spacing, width) : design.heightsAt(place, spacing);
    },
    budget: Math.min(wallVertices * (rows + 1), FLOW_TUNING.wall.mostShare * vertices),
  };
}

/** Where the wall's edges are shorter than the mean, the layer is thinner, as on a conformal grid. */
function heightsOf({ heights, firstPower, thicknessPower }: Profile, spacing: number, width: number): Heights {
  // Stops smoothly at twice the width, since a kink in the top would show in the solution.
  const share = spacing / width / Math.hypot(1, spacing / (2 * width));
  const first = Math.min(
    heights[0] * Math.min(firstPower < 1 ? 1 : Infinity, share) ** firstPower,
    mostFirstAspect * spacing,
  );
  return grownTo(first, thicknessOf(heights) * share ** thicknessPower, heights.length);
}

const slipProfile = (width: number, rows: number): Profile => ({
  heights: geometricHeights(slip.firstAspect * width, slip.growth, rows),
  firstPower: 1,
  thicknessPower: slip.thicknessPower,
});

function laminarProfile({ shearLength }: NearWall, stated: number | undefined, width: number, rows: number): Profile {
  const first = stated ?? Math.min(laminar.first * shearLength, slip.firstAspect * width);
  return {
    heights: grownTo(first, Math.min(laminar.thickness * shearLength, rows * width), rows),
    firstPower: stated === undefined ? laminar.thicknessPower : 0,
    thicknessPower: laminar.thicknessPower,
  };
}

/** A layer keeps its first height, unless that is too high for the sublayer and too low for wall functions. */
function turbulentProfile(
  { height, shearLength, wallUnit, layered }: NearWall,
  stated: number | undefined,
  width: number,
  dim: 2 | 3,
): Profile {
  const forWallFunctions = layered && height > turbulent.wallFunctionSpeed * shearLength;
  const own = forWallFunctions ? height : Math.min(height, turbulent.first * shearLength);
  const first = stated ?? (layered ? own : (wallUnit ?? own)),
    growth = turbulent.growth[dim];
  return {
    heights: geometricHeights(
      first,
      growth,
      Math.max(LEAST_ROWS, rowsToReach(first, turbulent.lastAspect * width, growth)),
    ),
    firstPower: 0,
    thicknessPower: turbulent.thicknessPower,
  };
}

function statedHeight({ wallUnit }: NearWall, { yPlus }: FlowWalls): number | undefined {
  if (yPlus === undefined) return undefined;
  if (wallUnit !== undefined) return yPlus * wallUnit;
  throw new InputError(
    'missing-field',
    'Option `yPlus` needs the fields Density and Laminar_Viscosity. SU2 writes them with WRT_RESTART_COMPACT= NO. ' +
      'Without them, give the first height in option `wallSpacing`.',
  );
}

function measureNearWall(
  design: LayerDesign,
  all: ReturnType<typeof firstCells>,
  tag: number,
  { speed }: FlowWalls,
  state: FlowState,
): NearWall {
  const cells = all.filter((_, facet) => design.tags[facet] === tag),
    total = cells.reduce((sum, { size }) => sum + size, 0);
  const medianOf = (of: (cell: (typeof cells)[number]) => number): number => {
    let passed = 0;
    return cells
      .map((cell) => [of(cell), cell.size])
      .sort(([a], [b]) => a - b)
      .find(([, size]) => (passed += size) >= total / 2)![0];
  };
  const meanShear = cells.reduce(
    (sum, { apex, height, size }) => sum + (size * state.speed[apex]) / (height * total),
    0,
  );
  const { viscosity } = state,
    height = medianOf((cell) => cell.height);
  const wallUnit =
    viscosity &&
    medianOf(
      (cell) => cell.height / yPlusOf(state.speed[cell.apex], cell.height, viscosity[cell.foot], state.turbulent),
    );
  return {
    height,
    shearLength: meanShear > 0 ? speed / meanShear : height,
    wallUnit: wallUnit && wallUnit < Infinity ? wallUnit : undefined,
    layered: medianOf(({ foot }) => design.heights[design.wall.numbers[foot]].length) > 0,
  };
}
