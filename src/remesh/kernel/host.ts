import { LimitError } from '../../errors.js';
import { ALL_WORK, NONE, ON_RIM, ON_SEAM, PROBE_DIRECTION, PROBE_GAP } from '../../kernel/shared.js';
import { tensorWidth } from '../../math/symmetric.js';
import { Projector } from '../boundary/shape.js';
import { PullBack } from '../constraints/pull-back.js';
import { type Part, SHARED } from '../parts/part.js';
import type { Problem } from '../problem.js';
import type { Address, Exports } from './exports.js';

const PAGE_BYTES = 2 ** 16;
const MOST_BYTES = 2 ** 32 - PAGE_BYTES;
const GROWTH = 1.5;

/** Answers the calls that src/kernel/host.ts declares, for one job at a time. */
export class Host {
  /** All of the kernel's memory. They are replaced when it grows. */
  ints = new Int32Array(0);
  doubles = new Float64Array(0);

  /** What the job's vertices are fetched from. */
  part?: Part;

  private memory!: Exports['memory'];
  /** An index into `doubles`. */
  private probe = 0;
  private problem?: Problem;
  private projector?: Projector;
  private pullBack?: PullBack;
  private deadline = Infinity;

  readonly imports = {
    growMemory: (bytes: number): void => this.grow(bytes),
    isOutOfTime: (): boolean => Date.now() > this.deadline,
    readCell: (cell: number, to: Address): void => this.readCell(cell, to >>> 2),
    readVertex: (vertex: number, to: Address): void => this.readVertex(vertex, to >>> 3),
    readDraftVertex: (vertex: number, to: Address): void => this.readDraftVertex(vertex, to >>> 2),
    projectProbe: (onRidge: number, element: number): number => this.projectProbe(onRidge !== 0, element),
    elementAt: (onRidge: number, vertex: number, entity: number): number =>
      this.projector!.elementAt(onRidge !== 0, vertex, entity, this.doubles, this.probe),
    facetBeside: (ridge: number, patch: number): number =>
      this.projector!.facetBeside(ridge, patch, this.doubles, this.probe),
    pullProbeBack: (wall: number): void => {
      this.pullBack!.find(this.doubles, this.probe, wall);
      for (let k = 0; k < 3; k++) this.doubles[this.probe + k] = this.pullBack!.point[k];
    },
  };

  attach(exports: Exports): void {
    this.memory = exports.memory;
    this.probe = exports.probeAddress() >>> 3;
    this.viewMemory();
  }

  /** With no problem, it lets go of the last. */
  serve(problem?: Problem, deadline: number = Infinity): void {
    this.problem = problem;
    this.deadline = deadline;
    this.part = undefined;
    this.projector = problem?.curved && new Projector(problem.curved.shape);
    this.pullBack = problem?.curved && new PullBack(problem.background, problem.curved);
  }

  private viewMemory(): void {
    this.ints = new Int32Array(this.memory.buffer);
    this.doubles = new Float64Array(this.memory.buffer);
  }

  private grow(bytes: number): void {
    if (bytes > MOST_BYTES)
      throw new LimitError(
        'part-too-large',
        'A part of the mesh that cannot be divided needs more than 4 GiB to remesh.',
      );
    const { byteLength } = this.memory.buffer;
    this.memory.grow(Math.ceil((Math.min(MOST_BYTES, GROWTH * bytes) - byteLength) / PAGE_BYTES));
    this.viewMemory();
  }

  private readCell(cell: number, at: number): void {
    const { ints } = this,
      { background, curved } = this.problem!;
    const { dim, cells, neighbours } = background;
    for (let i = 0, from = (dim + 1) * cell; i <= dim; i++, from++) {
      ints[at + i] = cells[from];
      ints[at + 4 + i] = neighbours[from];
    }
    ints[at + 8] = curved === undefined ? NONE : curved.walls.wallOf[cell];
  }

  private readVertex(vertex: number, at: number): void {
    const { doubles } = this,
      { background, metric, error } = this.problem!;
    const { dim, points } = background,
      width = tensorWidth(dim);
    for (let k = 0; k < dim; k++) doubles[at++] = points[dim * vertex + k];
    for (let k = 0; k < width; k++) doubles[at++] = metric[width * vertex + k];
    if (error === undefined) return;
    for (let k = 0; k < error.width; k++) doubles[at++] = error.curvature[error.width * vertex + k];
  }

  private readDraftVertex(vertex: number, at: number): void {
    const { ints, doubles, probe } = this,
      { draft, settled, owner } = this.part!;
    const { dim, points, anchor } = draft;
    for (let k = 0; k < dim; k++) doubles[probe + k] = points[dim * vertex + k];
    // While nothing is settled, the pass has only begun.
    const work = settled === 0 ? ALL_WORK : 0,
      held = vertex < settled ? ON_SEAM | ON_RIM : owner !== undefined && owner[vertex] === SHARED ? ON_SEAM : 0;
    ints[at] = draft.rank[vertex];
    ints[at + 1] = draft.flags[vertex] | work | held;
    ints[at + 2] = draft.host[vertex];
    ints[at + 3] = anchor.length > 0 ? anchor[vertex] : 0;
    ints[at + 4] = draft.origin[vertex];
  }

  private projectProbe(onRidge: boolean, element: number): number {
    const { doubles, probe } = this,
      projector = this.projector!;
    const found = projector.project(onRidge, element, doubles, probe);
    for (let k = 0; k < 3; k++) doubles[probe + PROBE_DIRECTION + k] = projector.direction[k];
    doubles[probe + PROBE_GAP] = projector.gap;
    return found;
  }
}
