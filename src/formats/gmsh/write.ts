import type { Context } from '../../runtime/context.js';
import { type Dataset, type Field, type Mesh, vertexCount } from '../../mesh/mesh.js';
import { extentOf } from '../../mesh/sizes.js';
import { anyTag } from '../draft.js';
import { isMistakable, POINT_TAGS, toMatrices, toSpace } from '../fields.js';
import { BinarySink } from '../io/binary-sink.js';
import type { Printer, TableSink } from '../io/printer.js';
import { constant, constantInts, counter, reals } from '../io/table.js';
import { allowedFields, allowedName } from '../losses.js';
import { formatNote, type Note } from '../notes.js';
import type { Print } from '../printed-file.js';
import { storedCellDim, nodeColumns, partsOf, pointColumns } from '../parts.js';
import { type Block, blocksOf, forEachRunOf } from './blocks.js';
import { LITERAL_TAGS, TO_GMSH, TYPE_OF_KIND } from './types.js';

const FORBIDDEN = /["\p{Cc}]/gu;

export function writeGmsh(dataset: Dataset, version: 2 | 4, binary: boolean, context: Context): Print {
  const { mesh } = dataset;
  const fields = allowedFields(dataset.fields, FORBIDDEN, POINT_TAGS, context);
  const cellFields = allowedFields(dataset.cellFields, FORBIDDEN, '', context);
  if (anyTag(mesh.pointTags))
    fields.set(POINT_TAGS, { width: 1, values: new Float64Array(mesh.pointTags), tensor: false });
  const names = partsOf(mesh)
    .reverse()
    .flatMap(({ dim, names }) =>
      [...names].map(([tag, name]) => `${dim} ${tag} "${allowedName(name, FORBIDDEN, context)}"`),
    );
  // meshio takes binary element data only where the numbers rise through the file.
  const blocks = blocksOf(mesh, version === 4 && !(binary && cellFields.size > 0));
  const notes: Note[] = [...fields, ...cellFields]
    .filter(([, field]) => isMistakable(field, mesh.dim))
    .map(([name]) => ['plain', name]);
  if (blocks.some(({ tag }) => tag < 0) || blocks.every(({ tag }) => tag === 0)) notes.push([LITERAL_TAGS]);

  return (out) => {
    const writer = new Writer(out, mesh, blocks, binary);
    writer.section('MeshFormat', () => {
      out.line(`${version === 4 ? 4.1 : 2.2} ${binary ? 1 : 0} 8`);
      if (binary) out.int32(1);
    });
    if (names.length > 0) out.line(['$PhysicalNames', names.length, ...names, '$EndPhysicalNames'].join('\n'));
    if (version === 4) writer.section('Entities', () => writer.entities());
    writer.section('Nodes', () => (version === 4 ? writer.nodes4() : writer.nodes2()));
    writer.section('Elements', () => (version === 4 ? writer.elements4() : writer.elements2()));
    for (const [name, field] of fields) writer.section('NodeData', () => writer.view(name, field, false));
    for (const [name, field] of cellFields) writer.section('ElementData', () => writer.view(name, field, true));
    if (notes.length > 0) out.line(['$Comments', ...notes.map(formatNote), '$EndComments'].join('\n'));
  };
}

/** The three lowest coordinates, then the three highest. */
function boundingBox(mesh: Mesh): Float64Array {
  const { min, max } = extentOf(mesh),
    z = mesh.dim === 2 ? [mesh.planeZ ?? 0] : [];
  return Float64Array.of(...min, ...z, ...max, ...z);
}

class Writer {
  /** For what a binary file holds as int, and as size_t. */
  private readonly small: TableSink;
  private readonly large: TableSink;
  private readonly elementCount: number;
  private readonly out: Printer;
  private readonly mesh: Mesh;
  private readonly blocks: Block[];
  private readonly binary: boolean;

  constructor(out: Printer, mesh: Mesh, blocks: Block[], binary: boolean) {
    [this.out, this.mesh, this.blocks, this.binary] = [out, mesh, blocks, binary];
    this.small = binary ? new BinarySink(out) : out;
    this.large = binary ? new BinarySink(out, true, 8) : out;
    this.elementCount = blocks.reduce((sum, { size }) => sum + size, 0);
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
    const box = boundingBox(this.mesh);
    const tags = [0, 1, 2, 3].map(() => new Map<number, number>());
    // The nodes need an entity even where there are no cells.
    tags[storedCellDim(this.mesh)].set(1, 0);
    for (const { part, entity, tag } of this.blocks) tags[part.dim].set(entity, tag);
    const counts = tags.map(({ size }) => size);
    this.row([], counts);
    for (const [entity, tag] of tags.flatMap((byEntity) => [...byEntity])) {
      // One group and no bounding entities; in binary, each of these counts takes two ints.
      const groups = this.binary ? constantInts(1, 0, tag, 0, 0) : constantInts(1, tag, 0);
      this.small.table(1, [constantInts(entity), constant(box), groups]);
    }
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
    this.row([], [blocks.length, elementCount, Math.min(1, elementCount), elementCount]);
    for (const block of blocks) {
      const { part, entity, kind, size, firstNumber } = block;
      this.row([part.dim, entity, TYPE_OF_KIND[kind]], [size]);
      forEachRunOf(block, (first, count) =>
        large.table(count, [counter(firstNumber + first), ...nodeColumns(part.elements, first, 1, TO_GMSH[kind])]),
      );
    }
  }

  nodes2(): void {
    this.out.line(`${vertexCount(this.mesh)}`);
    this.small.table(vertexCount(this.mesh), [counter(1), ...pointColumns(this.mesh, 3)]);
  }

  elements2(): void {
    const { small, binary } = this;
    this.out.line(`${this.elementCount}`);
    for (const { part, kind, tag, entity, size, runs, firstNumber } of this.blocks) {
      if (binary) this.row([TYPE_OF_KIND[kind], size, 2], []);
      const labels = binary ? constantInts(tag, entity) : constantInts(TYPE_OF_KIND[kind], 2, tag, entity);
      small.table(size, [
        counter(firstNumber + runs[0]),
        labels,
        ...nodeColumns(part.elements, runs[0], 1, TO_GMSH[kind]),
      ]);
    }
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
  }
}
