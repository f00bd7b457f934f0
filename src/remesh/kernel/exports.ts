/** A place in the kernel's memory. */
export type Address = number;

/** The functions of src/kernel/index.ts, which says what they do. */
export interface Exports {
  memory: { buffer: ArrayBuffer; grow(pages: number): number };
  reserve(bytes: number): Address;
  probeAddress(): Address;
  heapStart(): Address;

  openProblem(vertices: number, cells: number, scale: number, unitVolume: number, cellsPerVertex: number): void;
  setTraits(rank: number, traits: Address, anyFrozen: boolean): void;
  setCurvature(rowWidth: number, components: number, hasGradients: boolean): void;
  followCurves(fromFacets: Address, fromRidges: Address, tilt: number): void;
  addPeriodicPair(rotation: Address, shift: Address, side: Address): void;

  openDraft(vertices: number): void;
  importSimplices(rank: number, count: number, nodes: Address, entities: Address): void;
  importMatches(pair: number, length: number, matches: Address): void;
  findZones(layers: number): Address;
  simplexCount(rank: number): number;
  exportVertices(...arrays: Address[]): void;
  exportSimplices(rank: number, nodes: Address, entities: Address): number;
  exportMatches(pair: number, matches: Address): number;

  fitMetric(): void;
  addMeasure(kind: number, limit: number): void;
  limitCells(minSize: number, maxSize: number, maxAspect: number): void;
  aimAtError(qualityFloor: number, conditioning: number): void;
  minimiseError(growth: number, exponent: number): void;
  enforceTolerance(minSize: number): void;

  tallyFit(from: number, to: number, lengths: Address, qualities: Address): void;
  findMetrics(metrics: Address): void;
  findErrors(kind: number, errors: Address): void;
  findInputErrors(kind: number, from: number, to: number, errors: Address): void;
  findUnitCellErrors(kind: number, from: number, to: number, errors: Address): void;
}
