/** A place in the kernel's memory. */
export type Address = number;

/** The functions of src/kernel/index.ts, which says what they do. */
export interface Exports {
  memory: { buffer: ArrayBuffer; grow(pages: number): number };
  reserve(bytes: number): Address;
  probeAddress(): Address;
  heapStart(): Address;

  openProblem(vertices: number, cells: number, scale: number, unitVolume: number, cellsPerVertex: number): void;
  followCurves(entityDim: number, curved: Address, tilt: number): void;
  setDerivatives(rowWidth: number, components: number, hasGradients: boolean, twoSided: boolean): void;
  addPeriodicPair(rotation: Address, shift: Address, side: Address): void;

  openMesh(vertices: number): void;
  importSimplices(simplexDim: number, count: number, nodes: Address, entities: Address, frozen: Address): void;
  importMatches(pair: number, length: number, matches: Address): void;
  findZones(layers: number): Address;
  simplexCount(simplexDim: number): number;
  exportVertices(...arrays: Address[]): void;
  exportSimplices(simplexDim: number, nodes: Address, entities: Address, frozen: Address): number;
  exportMatches(pair: number, matches: Address): number;

  fitMetric(): void;
  addMeasure(kind: number, limit: number): void;
  limitCells(minSize: number, maxSize: number, maxAspect: number, inRows: boolean): void;
  useErrorObjective(qualityFloor: number, conditioning: number): void;
  minimiseError(growth: number, exponent: number): void;
  enforceTolerance(minSize: number): void;

  tallyFit(from: number, to: number, lengths: Address, qualities: Address): void;
  findMetrics(metrics: Address): void;
  findErrors(kind: number, errors: Address): void;
  findInputErrors(kind: number, from: number, to: number, errors: Address): void;
  findUnitCellErrors(kind: number, from: number, to: number, errors: Address): void;
}
