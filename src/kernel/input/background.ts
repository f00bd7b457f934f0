// The input mesh, fetched piece by piece as walks reach it: a job needs memory for its own part of the domain alone.
import { Directory } from '../base/directory';
import { allocate, Ints, Row } from '../base/memory';
import { takeLogarithm } from '../base/tensor';
import { readCell, readVertex } from '../host';
import { problem } from '../problem';
import { CELL_NEIGHBOURS, CELL_NUMBER, CELL_WALL, CELL_WIDTH } from '../shared';
import { Sample, SAMPLE_WIDTH } from './sample';

@unmanaged
export class InputCell {
  @inline get vertices(): Row<Sample> {
    return changetype<Row<Sample>>(this);
  }

  /** The number of the cell opposite each vertex, or NONE. */
  @inline get neighbours(): Ints {
    return changetype<Ints>(this).from(CELL_NEIGHBOURS);
  }

  /** Within reach of a curved wall's bulge: a facet of that wall. Else NONE. */
  @inline get wall(): i32 {
    return changetype<Ints>(this)[CELL_WALL];
  }

  @inline get number(): i32 {
    return changetype<Ints>(this)[CELL_NUMBER];
  }
}

/** Before each input vertex's sample come its smallest size and the logarithm of that. */
const SIZE_BYTES = 16;

const cells = changetype<Directory>(memory.data(offsetof<Directory>()));
const vertices = changetype<Directory>(memory.data(offsetof<Directory>()));

export function openBackground(vertexCount: i32, cellCount: i32): void {
  vertices.open(vertexCount);
  cells.open(cellCount);
}

export function inputCell(number: i32): InputCell {
  const entry = cells.entry(number);
  if (entry[0] === 0) entry[0] = fetchCell(number);
  return changetype<InputCell>(entry[0]);
}

function fetchCell(number: i32): usize {
  const cell = allocate(CELL_WIDTH * 4),
    fields = changetype<Ints>(cell);
  readCell(number, cell);
  for (let i = 0; i <= DIM; i++) changetype<InputCell>(cell).vertices[i] = inputVertex(fields[i]);
  fields[CELL_NUMBER] = number;
  return cell;
}

/** Its metric is the logarithm, unless the problem says otherwise. */
export function inputVertex(number: i32): Sample {
  const entry = vertices.entry(number);
  if (entry[0] === 0) {
    entry[0] = allocate(SIZE_BYTES + 8 * (SAMPLE_WIDTH + problem.rowWidth)) + SIZE_BYTES;
    readVertex(number, entry[0]);
    if (!problem.keepsMetricAsGiven) prepareToInterpolate(changetype<Sample>(entry[0]));
  }
  return changetype<Sample>(entry[0]);
}

function prepareToInterpolate(v: Sample): void {
  const size = 1 / sqrt(v.metric[0] + v.metric[2] + (DIM === 3 ? v.metric[5] : 0));
  store<f64>(changetype<usize>(v) - SIZE_BYTES, size);
  store<f64>(changetype<usize>(v) - SIZE_BYTES, Math.log(size), 8);
  takeLogarithm(v.metric);
}

/** About the smallest size that an input vertex asks for. */
export function sizeOf(v: Sample): f64 {
  return load<f64>(changetype<usize>(v) - SIZE_BYTES);
}

export function logSizeOf(v: Sample): f64 {
  return load<f64>(changetype<usize>(v) - SIZE_BYTES, 8);
}
