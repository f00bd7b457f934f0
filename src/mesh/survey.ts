import { ONE_THREAD } from '../runtime/tasks.js';
import { connectedPieces, openSides } from './adjacency.js';
import { cellNeighbours } from './neighbours.js';
import { firstInSamePlace } from './coincident.js';
import { describeCrossing, findCrossings } from './crossing.js';
import { type DefectSink, placeOf } from './defects.js';
import { type Mesh, vertexCount } from './mesh.js';
import { cellOrientation } from './orientation.js';
import { facetSize } from './simplex.js';
import type { Split } from './split.js';
import { boundaryOf, validate } from './validate.js';

const MAX_EXAMPLES = 5;
/** In a scrambled mesh each facet may cross each other one. */
const MAX_CROSSINGS = 100_000;

export interface Defect {
  code: string;
  /** An `error` makes the mesh unfit for a solver; a `note` is harmless, or is put right. */
  severity: 'error' | 'note';
  count: number;
  /** The first few cases. */
  messages: string[];
}

/** Collects defects by their code. */
class Findings implements DefectSink {
  readonly byCode = new Map<string, Defect>();

  fault(code: string, message: () => string): void {
    if (!this.byCode.has(code)) this.byCode.set(code, { code, severity: 'error', count: 0, messages: [] });
    const defect = this.byCode.get(code)!;
    if (defect.count++ < MAX_EXAMPLES) defect.messages.push(message());
  }

  mended(code: string, count: number, message: string): void {
    this.byCode.set(code, { code, severity: 'note', count, messages: [message] });
  }

  /** Notes the indices below `count` that are `found`. */
  note(code: string, count: number, found: (index: number) => boolean, describe: (first: number) => string): void {
    let total = 0,
      first = 0;
    for (let index = count - 1; index >= 0; index--) {
      if (!found(index)) continue;
      total++;
      first = index;
    }
    if (total > 0) this.mended(code, total, describe(first));
  }
}

/** All that is wrong or unusual about a mesh, errors first, and how it hangs together. */
export function survey(mesh: Mesh, split: Split): { defects: Defect[]; pieces: number; boundaryFacets: number } {
  const findings = new Findings();
  let neighbours: Int32Array = new Int32Array();
  if (split.cells.length > 0 && split.cellDim === mesh.dim) {
    const checked = validate(split, mesh.facetTagNames?.keys() ?? [], findings, ONE_THREAD, mesh).mesh;
    ({ neighbours } = checked);
    const walls = boundaryOf(checked);
    for (const pair of findCrossings(walls, MAX_CROSSINGS)) {
      findings.fault('walls-cross', () => `Two walls cross: ${describeCrossing(walls, pair)}.`);
    }
    noteReversedCells(mesh, split, findings);
  } else if (split.cells.length > 0 && split.cellDim === 2) neighbours = checkSurface(split, findings);
  noteVertices(mesh, findings);
  return {
    defects: [...findings.byCode.values()].sort((a, b) => +(a.severity === 'note') - +(b.severity === 'note')),
    pieces: connectedPieces(split.cells, split.cellDim + 1, vertexCount(split)).count,
    boundaryFacets: openSides(neighbours).length,
  };
}

function noteReversedCells(
  { cells: { kinds } }: Mesh,
  { dim, points, cells, cellTags, parentCell }: Split,
  findings: Findings,
): void {
  const upright = new Uint8Array(kinds.length),
    reversed = new Uint8Array(kinds.length);
  for (let simplex = 0; simplex < cellTags.length; simplex++) {
    (cellOrientation(dim, points, cells, simplex) < 0 ? reversed : upright)[parentCell?.[simplex] ?? simplex] = 1;
  }
  findings.note(
    'reversed-cells',
    kinds.length,
    (cell) => reversed[cell] > upright[cell],
    (cell) =>
      `Cell ${cell} is listed ${dim === 2 ? 'clockwise' : 'in mirrored order'}. That alone is no fault: remeshing turns it.`,
  );
}

function checkSurface(split: Split, findings: Findings): Int32Array {
  const { points, cells, cellTags, parentCell } = split;
  const userCell = (simplex: number): number => parentCell?.[simplex] ?? simplex;
  for (let cell = 0; cell < cellTags.length; cell++) {
    if (facetSize(3, points, cells, cell) === 0)
      findings.fault('flat-cell', () => `Cell ${userCell(cell)} has no area.`);
  }
  return cellNeighbours(2, cells, vertexCount(split), {
    crowded(side, twin, third) {
      const users = [Math.floor(twin / 3), third, Math.floor(side / 3)].map(userCell);
      findings.fault(
        'non-manifold-mesh',
        () => `The surface is not manifold: cells ${users.join(', ')} all share one edge.`,
      );
    },
  });
}

function noteVertices(mesh: Mesh, findings: Findings): void {
  const first = firstInSamePlace(mesh),
    used = new Uint8Array(first.length);
  findings.note(
    'coincident-vertices',
    first.length,
    (v) => first[v] !== v,
    (v) =>
      `Vertex ${v} lies on vertex ${first[v]}, at ${placeOf(mesh, [v])}. Cells are not joined through such vertices, unless option \`mergePoints\` is set.`,
  );
  if (mesh.cells.nodes.length === 0) return;
  for (const v of mesh.cells.nodes) used[v] = 1;
  findings.note(
    'unused-vertices',
    used.length,
    (v) => !used[v],
    (v) => `Vertex ${v}, at ${placeOf(mesh, [v])}, belongs to no cell.`,
  );
}
