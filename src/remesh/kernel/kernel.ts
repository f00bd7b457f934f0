import type { ArrayType } from '../../math/arrays.js';
import { type Dim, vertexCount } from '../../mesh/mesh.js';
import { UNIT_SIMPLEX_VOLUME } from '../../mesh/simplex.js';
import { CELL_FILL, CELLS_PER_VERTEX } from '../../metric/calibration.js';
import { instantiate } from '../../runtime/wasm.js';
import type { RemeshProblem } from '../problem.js';
import type { Address, Exports } from './exports.js';
import { Host } from './host.js';

/** A running copy of src/kernel. */
export class Kernel {
  readonly dim: Dim;
  readonly call: Exports;
  readonly host = new Host();
  /** What lies below the heap before the first job. */
  private readonly pristine: Int32Array;

  constructor(dim: Dim, start = (host: object): Exports => instantiate(`remesh${dim}`, host)) {
    this.dim = dim;
    this.call = start(this.host.imports);
    this.host.attach(this.call);
    this.pristine = this.host.ints.slice(0, (this.call.heapStart() + 3) >>> 2);
  }

  /** Forgets the last job. The metric is the problem's times `scale`. */
  open(problem: RemeshProblem, scale: number, deadline?: number): void {
    const { dim, call, host } = this,
      { background, error, curved } = problem;
    host.ints.set(this.pristine);
    host.serve(problem, deadline);
    const unitVolume = UNIT_SIMPLEX_VOLUME[dim] * CELL_FILL[dim];
    call.openProblem(
      vertexCount(background),
      background.cells.length / (dim + 1),
      scale,
      unitVolume,
      CELLS_PER_VERTEX[dim],
    );
    if (error) call.setDerivatives(error.width, error.components, error.hasGradients, error.twoSided);
    if (curved) {
      for (let entityDim = 1; entityDim < dim; entityDim++) {
        const kind = entityDim === dim - 1 ? 'facets' : 'ridges';
        call.followCurves(entityDim, this.put(curved.shape.curved[kind]), curved.tilt);
      }
    }
    for (const { rotation, shift, side } of problem.periodic ?? [])
      call.addPeriodicPair(this.put(rotation), this.put(shift), this.put(side));
  }

  reserve(bytes: number): Address {
    return this.call.reserve(bytes) >>> 0;
  }

  put({ buffer, byteOffset, byteLength }: ArrayBufferView): Address {
    const address = this.reserve(byteLength);
    new Uint8Array(this.call.memory.buffer, address).set(new Uint8Array(buffer, byteOffset, byteLength));
    return address;
  }

  /** Valid until the next call of the kernel. */
  view<Numbers>(Type: ArrayType<Numbers>, address: Address, length: number): Numbers {
    return new Type(this.call.memory.buffer, address, length);
  }

  /** A view of the numbers that a call writes at the address it is given. */
  collect(length: number, write: (to: Address) => void): Float64Array {
    const address = this.reserve(8 * length);
    write(address);
    return this.view(Float64Array, address, length);
  }
}

/** Memory is only given back with its kernel, so one that grew beyond this is not kept. */
const MOST_KEPT_BYTES = 2 ** 28;

const idle: Partial<Record<Dim, Kernel>> = {};

export function withKernel<Result>(
  { problem, scale, deadline }: { problem: RemeshProblem; scale: number; deadline?: number },
  work: (kernel: Kernel) => Result,
): Result {
  const { dim } = problem.background;
  const kernel = idle[dim] ?? new Kernel(dim);
  delete idle[dim];
  kernel.open(problem, scale, deadline);
  const result = work(kernel);
  kernel.host.serve();
  if (kernel.host.ints.byteLength <= MOST_KEPT_BYTES) idle[dim] = kernel;
  return result;
}
