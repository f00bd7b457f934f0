import { LimitError } from '../../errors.js';
import { PROBE_DIRECTION, PROBE_GAP, PROBE_TOLERANCE } from '../../kernel/shared.js';
import { Projector } from '../../geometry/boundary-model.js';
import { PullBack } from '../../geometry/pull-back.js';
import type { ByElement } from '../../geometry/tolerance/tolerance.js';
import type { RemeshProblem } from '../problem.js';
import type { Address, Exports } from './exports.js';
import { InputReader, type PartReader } from './readers.js';

const PAGE_BYTES = 2 ** 16;
const MOST_BYTES = 2 ** 32 - PAGE_BYTES;
const GROWTH = 1.5;

/** Answers the calls that src/kernel/host.ts declares, for one job at a time. */
export class Host {
  /** All of the kernel's memory. They are replaced when it grows. */
  ints = new Int32Array(0);
  doubles = new Float64Array(0);

  /** What the job's vertices are fetched from. */
  part?: PartReader;

  private memory!: Exports['memory'];
  /** An index into `doubles`. */
  private probe = 0;
  private input?: InputReader;
  private projector?: Projector;
  private tolerance?: ByElement;
  private pullBack?: PullBack;
  private deadline = Infinity;

  readonly imports = {
    growMemory: (bytes: number): void => this.grow(bytes),
    isOutOfTime: (): boolean => Date.now() > this.deadline,
    fail: (message: Address, file: Address, line: number): never => {
      throw new Error(`The kernel failed a check at ${this.textAt(file)}:${line}: ${this.textAt(message)}`);
    },
    readCell: (cell: number, to: Address): void => this.input!.cell(cell, this.ints, to >>> 2),
    readVertex: (vertex: number, to: Address): void => this.input!.vertex(vertex, this.doubles, to >>> 3),
    readPartVertex: (vertex: number, to: Address): void => {
      this.part!.point(vertex, this.doubles, this.probe);
      this.part!.roles(vertex, this.ints, to >>> 2);
    },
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
  serve(problem?: RemeshProblem, deadline: number = Infinity): void {
    this.input = problem && new InputReader(problem);
    this.deadline = deadline;
    this.part = undefined;
    this.projector = problem?.curved && new Projector(problem.curved.shape);
    this.tolerance = problem?.curved?.tolerance;
    this.pullBack = problem?.curved && new PullBack(problem.background, problem.curved);
  }

  private viewMemory(): void {
    this.ints = new Int32Array(this.memory.buffer);
    this.doubles = new Float64Array(this.memory.buffer);
  }

  /** AssemblyScript keeps a string as UTF-16, after its length in bytes. */
  private textAt(address: Address): string {
    return String.fromCharCode(...new Uint16Array(this.memory.buffer, address, this.ints[(address >>> 2) - 1] / 2));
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

  private projectProbe(onRidge: boolean, element: number): number {
    const { doubles, probe } = this,
      projector = this.projector!;
    const found = projector.project(onRidge, element, doubles, probe);
    for (let k = 0; k < 3; k++) doubles[probe + PROBE_DIRECTION + k] = projector.direction[k];
    doubles[probe + PROBE_GAP] = projector.gap;
    doubles[probe + PROBE_TOLERANCE] = (onRidge ? this.tolerance!.ridges : this.tolerance!.facets)[found];
    return found;
  }
}
