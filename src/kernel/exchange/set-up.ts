import { openBackground } from '../input/background';
import { problem } from '../problem';

export function openProblem(vertices: i32, cells: i32, scale: f64, unitVolume: f64, cellsPerVertex: f64): void {
  openBackground(vertices, cells);
  problem.scale = scale;
  problem.logScale = Math.log(scale);
  problem.unitVolume = unitVolume;
  problem.cellsPerVertex = cellsPerVertex;
}

export function setDerivatives(rowWidth: i32, components: i32, hasGradients: bool, twoSided: bool): void {
  problem.rowWidth = rowWidth;
  problem.components = components;
  problem.hasGradients = hasGradients;
  problem.twoSided = twoSided;
}
