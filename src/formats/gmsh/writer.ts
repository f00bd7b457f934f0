import { type Field, type Mesh, vertexCount } from '../../mesh/mesh.js';
import { extentOf } from '../../mesh/sizes.js';
import { toMatrices, toSpace } from '../fields.js';
import { BinarySink } from '../io/binary-sink.js';
import type { Printer, TableSink } from '../io/printer.js';
import { constant, constantInts, counter, indices, reals, someRows } from '../io/table.js';
import { storedCellDim, nodeColumns, pointColumns } from '../parts.js';
import { type Block, elementsIn, forEachRunOf } from './blocks.js';
import type { Model } from './entities.js';
import { POINT_TYPE, TO_GMSH, TYPE_OF_KIND } from './types.js';

export interface Layout {
  mesh: Mesh;
  model: Model;
  blocks: Block[];
  version: 2 | 4;
  binary: boolean;
}

/** The three lowest coordinates, then the three highest. */
function boundingBox(mesh: Mesh): Float64Array {
  const { min, max } = extentOf(mesh),
    z = mesh.dim === 2 ? [mesh.planeZ ?? 0] : [];
  return Float64Array.of(...min, ...z, ...max, ...z);
}

/** Prints the sections of a file, as text or binary. */
export class Writer {
  /** For what a binary file holds as int, and as size_t. */
  private readonly small: TableSink;
  private readonly large: TableSink;
  private readonly elementCount: number;
  /** The elements of dimension 0, which are numbered after all others. */
  private readonly points: { entity: number; vertex: number; group: number }[];
  private readonly out: Printer;
  private readonly mesh: Mesh;
  private readonly model: Model;
  private readonly blocks: Block[];
  private readonly version: 2 | 4;
  private readonly binary: boolean;

  constructor(out: Printer, { mesh, model, blocks, version, binary }: Layout) {
    [this.out, this.mesh, this.model, this.blocks] = [out, mesh, model, blocks];
    [this.version, this.binary] = [version, binary];
    this.small = binary ? new BinarySink(out) : out;
    this.large = binary ? new BinarySink(out, true, 8) : out;
    this.points = model.entities[0].flatMap(({ number: entity, vertex = 0, groups }) =>
      groups.slice(0, version === 4 ? 1 : Infinity).map((group) => ({ entity, vertex, group })),
    );
    this.elementCount = elementsIn(blocks) + this.points.length;
  }

  private get firstPointNumber(): number {
    return this.elementCount - this.points.length + 1;
  }

  section(name: string, body: () => void): void {
    this.out.line(`$${name}`);
    body();
    this.out.line(`${this.binary ? '\n' : ''}$End${name}`);
  }

  /** Ints, then counts, as one row. */
  private row(small: number[], large: number[]): void {
    if (!this.binary) return this.out.line([...small, ...large].join(' '));
    for (const value of small) this.out.int32(value);
    for (const value of large) this.out.uint64(value);
  }

  entities(): void {
    const { mesh, binary } = this;
    const { entities } = this.model;
    const box = boundingBox(mesh);
    // In binary, a count takes two ints.
    const counted = (list: number[]): number[] => [list.length, ...(binary ? [0] : []), ...list];
    this.row(
      [],
      entities.map(({ length }) => length),
    );
    for (const { number, groups, vertex } of entities.flat()) {
      const place = vertex === undefined ? [constant(box)] : someRows(pointColumns(mesh, 3), vertex, 1);
      const bounding = vertex === undefined ? counted([]) : [];
      this.small.table(1, [constantInts(number), ...place, constantInts(...counted(groups), ...bounding)]);
    }
  }

  periodic(): void {
    const { out, version } = this;
    const { links } = this.model;
    if (version === 2) {
      // In text, in a binary file too.
      out.line(`$Periodic\n${links.length}`);
      for (const { dimension, entities, transform, pairs } of links) {
        out.line([dimension, ...entities].join(' '));
        if (transform) out.line(`Affine ${transform.join(' ')}`);
        out.line(`${pairs.length / 2}`);
        out.table(pairs.length / 2, [indices(pairs, 0, 2, 1)]);
      }
      return out.line('$EndPeriodic');
    }
    this.section('Periodic', () => {
      this.row([], [links.length]);
      for (const { dimension, entities, transform = new Float64Array(0), pairs } of links) {
        this.row([dimension, ...entities], []);
        // meshio wants the count and the matrix on one line.
        this.large.table(1, [constantInts(transform.length), constant(transform)]);
        this.row([], [pairs.length / 2]);
        this.large.table(pairs.length / 2, [indices(pairs, 0, 2, 1)]);
      }
    });
  }

  nodes4(): void {
    const count = vertexCount(this.mesh);
    this.row([], [1, count, 1, count]);
    this.row([storedCellDim(this.mesh), 1, 0], [count]);
    this.large.table(count, [counter(1)]);
    this.large.table(count, pointColumns(this.mesh, 3));
  }

  elements4(): void {
    const { large, blocks, elementCount } = this;
    this.row([], [blocks.length + this.points.length, elementCount, Math.min(1, elementCount), elementCount]);
    for (const block of blocks) {
      const { part, entity, kind, size, firstNumber } = block;
      this.row([part.dim, entity.number, TYPE_OF_KIND[kind]], [size]);
      forEachRunOf(block, (first, count) =>
        large.table(count, [counter(firstNumber + first), ...nodeColumns(part.elements, first, 1, TO_GMSH[kind])]),
      );
    }
    this.points.forEach(({ entity, vertex }, n) => {
      this.row([0, entity, POINT_TYPE], [1]);
      this.row([], [this.firstPointNumber + n, vertex + 1]);
    });
  }

  nodes2(): void {
    this.out.line(`${vertexCount(this.mesh)}`);
    this.small.table(vertexCount(this.mesh), [counter(1), ...pointColumns(this.mesh, 3)]);
  }

  elements2(): void {
    const { small, binary } = this;
    this.out.line(`${this.elementCount}`);
    for (const { part, kind, group, entity, size, runs, firstNumber } of this.blocks) {
      if (binary) this.row([TYPE_OF_KIND[kind], size, 2], []);
      const labels = binary
        ? constantInts(group, entity.number)
        : constantInts(TYPE_OF_KIND[kind], 2, group, entity.number);
      small.table(size, [
        counter(firstNumber + runs[0]),
        labels,
        ...nodeColumns(part.elements, runs[0], 1, TO_GMSH[kind]),
      ]);
    }
    this.points.forEach(({ entity, vertex, group }, n) => {
      const number = this.firstPointNumber + n;
      this.row([...(binary ? [POINT_TYPE, 1, 2, number] : [number, POINT_TYPE, 2]), group, entity, vertex + 1], []);
    });
  }

  view(name: string, given: Field, onElements: boolean): void {
    const { mesh, small } = this;
    const spatial = toSpace(given, mesh.dim);
    const { width, values } = spatial.tensor ? toMatrices(spatial) : spatial;
    const rows = onElements ? this.elementCount : vertexCount(mesh);
    this.out.line([1, `"${name}"`, 1, 0, 3, 0, width, rows].join('\n'));
    if (!onElements) return small.table(rows, [counter(1), reals(values, width)]);
    // Facets get zeros, since some readers want a value for every element.
    const zeros = constant(new Float64Array(width));
    for (const block of this.blocks) {
      const { part, firstNumber } = block;
      forEachRunOf(block, (first, count) =>
        small.table(count, [
          counter(firstNumber + first),
          part.role === 'cells' ? reals(values, width, first * width) : zeros,
        ]),
      );
    }
    small.table(this.points.length, [counter(this.firstPointNumber), zeros]);
  }
}
