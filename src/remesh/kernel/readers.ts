// They answer a kernel's commonest questions. They keep the arrays in fields of their own, since V8 would compile them
// again for each shape of object that the arrays came in.
import {
  ALL_WORK,
  CELL_NEIGHBOURS,
  CELL_WALL,
  NONE,
  ON_RIM,
  ON_SEAM,
  VERTEX_BACKGROUND_CELL,
  VERTEX_CLASS_DIM,
  VERTEX_FLAGS,
  VERTEX_GEOMETRY_ELEMENT,
  VERTEX_ORIGIN,
} from '../../kernel/shared.js';
import { tensorWidth } from '../../math/symmetric.js';
import { type MeshPart, SHARED } from '../parts/part.js';
import type { RemeshProblem } from '../problem.js';

const HELD_AT_RIM = ON_SEAM | ON_RIM;

export class InputReader {
  private readonly dim: number;
  private readonly points: Float64Array;
  private readonly cells: Int32Array;
  private readonly neighbours: Int32Array;
  private readonly metric: Float64Array;
  private readonly rowWidth: number;
  private readonly derivatives: Float64Array;
  private readonly wallOf: Int32Array;

  constructor({ background, metric, error, curved }: RemeshProblem) {
    this.dim = background.dim;
    this.points = background.points;
    this.cells = background.cells;
    this.neighbours = background.neighbours;
    this.metric = metric;
    this.rowWidth = error?.width ?? 0;
    this.derivatives = error?.derivatives ?? new Float64Array(0);
    this.wallOf = curved?.walls.wallOf ?? new Int32Array(0);
  }

  cell(cell: number, ints: Int32Array, at: number): void {
    const { dim, cells, neighbours, wallOf } = this;
    for (let i = 0, from = (dim + 1) * cell; i <= dim; i++, from++) {
      ints[at + i] = cells[from];
      ints[at + CELL_NEIGHBOURS + i] = neighbours[from];
    }
    ints[at + CELL_WALL] = wallOf.length > 0 ? wallOf[cell] : NONE;
  }

  vertex(vertex: number, doubles: Float64Array, at: number): void {
    const { dim, points, metric, rowWidth, derivatives } = this,
      width = tensorWidth(dim);
    for (let k = 0; k < dim; k++) doubles[at++] = points[dim * vertex + k];
    for (let k = 0; k < width; k++) doubles[at++] = metric[width * vertex + k];
    for (let k = 0; k < rowWidth; k++) doubles[at++] = derivatives[rowWidth * vertex + k];
  }
}

export class PartReader {
  private readonly dim: number;
  private readonly points: Float64Array;
  private readonly classDim: Uint8Array;
  private readonly flags: Uint16Array;
  private readonly backgroundCell: Int32Array;
  private readonly geometryElement: Int32Array;
  private readonly origin: Int32Array;
  private readonly settled: number;
  private readonly owner: Uint16Array;
  private readonly work: number;

  constructor({ arrays, settled, owner = new Uint16Array(0) }: MeshPart) {
    this.dim = arrays.dim;
    this.points = arrays.points;
    this.classDim = arrays.classDim;
    this.flags = arrays.flags;
    this.backgroundCell = arrays.backgroundCell;
    this.geometryElement = arrays.geometryElement;
    this.origin = arrays.origin;
    this.settled = settled;
    this.owner = owner;
    // While nothing is settled, the pass has only begun.
    this.work = settled === 0 ? ALL_WORK : 0;
  }

  point(vertex: number, doubles: Float64Array, at: number): void {
    const { dim, points } = this;
    for (let k = 0; k < dim; k++) doubles[at + k] = points[dim * vertex + k];
  }

  roles(vertex: number, ints: Int32Array, at: number): void {
    const { geometryElement, owner } = this,
      shared = owner.length > 0 && owner[vertex] === SHARED;
    ints[at + VERTEX_CLASS_DIM] = this.classDim[vertex];
    ints[at + VERTEX_FLAGS] =
      this.flags[vertex] | this.work | (vertex < this.settled ? HELD_AT_RIM : shared ? ON_SEAM : 0);
    ints[at + VERTEX_BACKGROUND_CELL] = this.backgroundCell[vertex];
    ints[at + VERTEX_GEOMETRY_ELEMENT] = geometryElement.length > 0 ? geometryElement[vertex] : 0;
    ints[at + VERTEX_ORIGIN] = this.origin[vertex];
  }
}
