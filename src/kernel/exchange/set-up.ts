import { Bytes, zeros } from '../base/memory';
import { openBackground } from '../input/background';
import { problem } from '../problem';

export function openProblem(vertices: i32, cells: i32, scale: f64, unitVolume: f64, cellsPerVertex: f64): void {
  openBackground(vertices, cells);
  problem.scale = scale;
  problem.logScale = Math.log(scale);
  problem.unitVolume = unitVolume;
  problem.cellsPerVertex = cellsPerVertex;
  problem.traits = zeros<Bytes>(DIM + 1);
}

export function setTraits(dim: i32, traits: Bytes, anyFrozen: bool): void {
  problem.traits[dim] = traits;
  if (anyFrozen) problem.anyFrozen = true;
}

export function setDerivatives(rowWidth: i32, components: i32, hasGradients: bool): void {
  problem.rowWidth = rowWidth;
  problem.components = components;
  problem.hasGradients = hasGradients;
}
