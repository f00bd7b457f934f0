import type { Context } from '../../context.js';
import { type Dataset, type Field, type Mesh, vertexCount } from '../../mesh/mesh.js';
import { cellDimension, partsOf, storedPoints } from '../draft.js';
import { isMistakable, POINT_TAGS, toMatrices, toSpace } from '../fields.js';
import { BinarySink, Printer, type RowSink, writeRows } from '../io/printer.js';
import { allowedFields, allowedName } from '../losses.js';
import { formatNote, type Note } from '../notes.js';
import { type Block, blocksOf, writeNodes } from './blocks.js';
import { LITERAL_TAGS, TYPE_OF_KIND } from './types.js';

const FORBIDDEN = /["\p{Cc}]/gu;

export const writeGmsh = (dataset: Dataset, version: 2 | 4, binary: boolean, context: Context): Uint8Array[] =>
  new Writer(dataset, version, binary).write(dataset, context);

class Writer {
  private readonly out = new Printer();
  /** For what a binary file holds as int, and as size_t. */
  private readonly small: RowSink;
  private readonly large: RowSink;
  private readonly blocks: Block[];
  private readonly elementCount: number;
  private readonly notes: Note[] = [];
  private readonly mesh: Mesh;
  private readonly version: 2 | 4;
  private readonly binary: boolean;

  constructor({ mesh, cellFields }: Dataset, version: 2 | 4, binary: boolean) {
    [this.mesh, this.version, this.binary] = [mesh, version, binary];
    this.small = binary ? new BinarySink(this.out) : this.out;
    this.large = binary ? new BinarySink(this.out, true, 8) : this.out;
    // meshio takes binary element data only where the numbers rise through the file.
    this.blocks = blocksOf(mesh, version === 4 && !(binary && cellFields.size > 0));
    this.elementCount = this.blocks.reduce((sum, { members }) => sum + members.length, 0);
  }

  write({ fields, cellFields }: Dataset, context: Context): Uint8Array[] {
    const { out, mesh, blocks, notes, binary } = this;
    this.section('MeshFormat', () => {
      out.line(`${this.version === 4 ? 4.1 : 2.2} ${binary ? 1 : 0} 8`);
      if (binary) out.int32(1);
    });
    this.names(context);
    const points = storedPoints(mesh, 3);
    if (this.version === 4) this.section('Entities', () => this.entities(points));
    this.section('Nodes', () => (this.version === 4 ? this.nodes4(points) : this.nodes2(points)));
    this.section('Elements', () => (this.version === 4 ? this.elements4() : this.elements2()));
    for (const [name, field] of allowedFields(fields, FORBIDDEN, POINT_TAGS, context)) this.view('Node', name, field);
    if (mesh.pointTags?.some((tag) => tag !== 0)) {
      this.view('Node', POINT_TAGS, { width: 1, values: new Float64Array(mesh.pointTags), tensor: false });
    }
    for (const [name, field] of allowedFields(cellFields, FORBIDDEN, '', context)) this.view('Element', name, field);
    if (blocks.some(({ tag }) => tag < 0) || blocks.every(({ tag }) => tag === 0)) notes.push([LITERAL_TAGS]);
    if (notes.length > 0) out.line(['$Comments', ...notes.map(formatNote), '$EndComments'].join('\n'));
    return out.finish();
  }

  private section(name: string, body: () => void): void {
    this.out.line(`$${name}`);
    body();
    this.out.line(`${this.binary ? '\n' : ''}$End${name}`);
  }

  /** Ints, then counts, as one row. */
  private row(small: number[], large: number[]): void {
    for (const value of small) this.small.int(value);
    for (const value of large) this.large.int(value);
    this.small.endRow();
  }

  private names(context: Context): void {
    const lines = partsOf(this.mesh)
      .reverse()
      .flatMap(({ dim, names }) =>
        [...names].map(([tag, name]) => `${dim} ${tag} "${allowedName(name, FORBIDDEN, context)}"`),
      );
    if (lines.length > 0) this.out.line(['$PhysicalNames', lines.length, ...lines, '$EndPhysicalNames'].join('\n'));
  }

  private entities(points: Float64Array): void {
    const box = Float64Array.of(Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity);
    for (let k = 0; k < points.length; k++) {
      box[k % 3] = Math.min(box[k % 3], points[k]);
      box[3 + (k % 3)] = Math.max(box[3 + (k % 3)], points[k]);
    }
    const tags = [0, 1, 2, 3].map(() => new Map<number, number>());
    // The nodes need an entity even where there are no cells.
    tags[cellDimension(this.mesh)].set(1, 0);
    for (const { part, entity, tag } of this.blocks) tags[part.dim].set(entity, tag);
    this.row(
      [],
      tags.map(({ size }) => size),
    );
    for (const [entity, tag] of tags.flatMap((byEntity) => [...byEntity])) {
      this.small.int(entity);
      this.small.reals(box, 0, 6);
      this.large.int(1);
      this.row([tag], [0]);
    }
  }

  private nodes4(points: Float64Array): void {
    const [{ large }, count] = [this, points.length / 3];
    this.row([], [1, count, 1, count]);
    this.row([cellDimension(this.mesh), 1, 0], [count]);
    for (let v = 1; v <= count; v++) {
      large.int(v);
      large.endRow();
    }
    writeRows(large, points, 3);
  }

  private elements4(): void {
    const { large, blocks, elementCount } = this;
    this.row([], [blocks.length, elementCount, Math.min(1, elementCount), elementCount]);
    for (const block of blocks) {
      const { part, entity, kind, members, firstNumber } = block;
      this.row([part.dim, entity, TYPE_OF_KIND[kind]], [members.length]);
      for (let k = 0; k < members.length; k++) {
        large.int(firstNumber + members[k]);
        writeNodes(large, block, members[k]);
      }
    }
  }

  private nodes2(points: Float64Array): void {
    this.out.line(`${points.length / 3}`);
    this.numberedRows(points, 3);
  }

  private elements2(): void {
    const { small, binary } = this;
    this.out.line(`${this.elementCount}`);
    for (const block of this.blocks) {
      const { kind, tag, entity, members, firstNumber } = block;
      if (binary) this.row([TYPE_OF_KIND[kind], members.length, 2], []);
      for (let k = 0; k < members.length; k++) {
        small.int(firstNumber + members[k]);
        if (!binary) {
          small.int(TYPE_OF_KIND[kind]);
          small.int(2);
        }
        small.int(tag);
        small.int(entity);
        writeNodes(small, block, members[k]);
      }
    }
  }

  private numberedRows(values: Float64Array, width: number): void {
    const { small } = this;
    for (let row = 0; row * width < values.length; row++) {
      small.int(row + 1);
      small.reals(values, row * width, width);
      small.endRow();
    }
  }

  private view(on: 'Node' | 'Element', name: string, given: Field): void {
    const { mesh } = this;
    if (isMistakable(given, mesh.dim)) this.notes.push(['plain', name]);
    const spatial = toSpace(given, mesh.dim);
    const { width, values } = spatial.tensor ? toMatrices(spatial) : spatial;
    this.section(`${on}Data`, () => {
      this.out.line(
        [1, `"${name}"`, 1, 0, 3, 0, width, on === 'Node' ? vertexCount(mesh) : this.elementCount].join('\n'),
      );
      if (on === 'Node') this.numberedRows(values, width);
      else this.elementRows(values, width);
    });
  }

  /** Facets get zeros, since some readers want a value for every element. */
  private elementRows(values: Float64Array, width: number): void {
    const { small } = this;
    const zeros = new Float64Array(width);
    for (const { part, members, firstNumber } of this.blocks) {
      for (const e of members) {
        small.int(firstNumber + e);
        if (part.role === 'cells') small.reals(values, e * width, width);
        else small.reals(zeros, 0, width);
        small.endRow();
      }
    }
  }
}
