import type { Context } from '../../runtime/context.js';
import { InputError } from '../../errors.js';
import { KIND, simplexKind } from '../../mesh/elements.js';
import type { Dataset } from '../../mesh/mesh.js';
import { quote } from '../../words.js';
import { within } from '../check.js';
import { type Columns, columnsToFields } from '../columns.js';
import { MeshDraft, NODE_COUNTS, reorder } from '../draft.js';
import { isIntegral, pick } from '../fields.js';
import type { NamedBytes } from '../format.js';
import { Scanner } from '../io/scanner.js';
import { applyTagNotes, type Note, readNotes } from '../notes.js';

/** Triangle puts the node opposite each corner after the corners. */
const TRIANGLE_6_ORDER = [0, 1, 2, 5, 3, 4];

/** A count, and the numbers after it on its line; those that are left out have their defaults. */
function readHeader(scanner: Scanner, defaults: number[]): number[] {
  const header = [scanner.count(3), ...defaults.map((fallback) => (scanner.moreOnLine() ? scanner.int() : fallback))];
  if (header.some((count) => count < 0)) throw scanner.error('a count is negative');
  scanner.skipLine();
  return header;
}

/** Reads the files of one mesh, which share its numbering. */
class Reader {
  readonly draft = new MeshDraft();
  notes: Note[] = [];
  /** Numbers start at 0 or 1, as the first vertex shows. */
  private base = 0;

  /** A .poly file may list none. */
  readPoints(scanner: Scanner): Columns | undefined {
    const [count, dim, attributes, markers] = readHeader(scanner, [2, 0, 0]);
    if (count === 0) return undefined;
    if (dim !== 2 && dim !== 3) throw scanner.error(`the dimension is ${dim}, not 2 or 3`);
    scanner.checkCount(count, 1 + dim + attributes);
    const [points, values, pointTags] = [
      new Float64Array(count * dim),
      new Float64Array(count * attributes),
      new Int32Array(count),
    ];
    for (let v = 0; v < count; v++) {
      const number = scanner.int();
      if (v === 0) this.base = number === 0 ? 0 : 1;
      if (number !== v + this.base) throw scanner.error(`the vertex has the number ${number}, not ${v + this.base}`);
      scanner.reals(points, v * dim, dim);
      scanner.reals(values, v * attributes, attributes);
      if (markers > 0 && scanner.moreOnLine()) pointTags[v] = scanner.int();
      scanner.skipLine();
    }
    Object.assign(this.draft, { dim, points, pointTags });
    this.notes = readNotes(scanner.bytes.subarray(scanner.at));
    return { names: this.columnNames('columns', attributes), values };
  }

  readCells(scanner: Scanner, context: Context): Columns {
    const { draft } = this;
    const [count, size, attributes] = readHeader(scanner, [draft.dim + 1, 0]);
    const kind = new Map([
      [3, KIND.triangle],
      [6, KIND.triangle6],
      [4, KIND.tetrahedron],
      [10, KIND.tetrahedron],
    ]).get(size);
    if (kind === undefined) throw scanner.error(`a cell has ${size} nodes, not 3, 6, 4 or 10`);
    if (size === 10) context.warn('quadratic-reduced', 'Only the corners of the quadratic tetrahedra are read.');
    // Also bounds the attributes of a file without cells.
    if (attributes > scanner.bytes.length) throw scanner.cutOff(`${attributes} attributes`);
    const values = new Float64Array(scanner.checkCount(count, 1 + size + attributes) * attributes);
    const list = draft.listOf(kind);
    list.reserve(count, count * NODE_COUNTS[kind]);
    for (let cell = 0; cell < count; cell++) {
      const at = this.readElement(scanner, kind);
      if (size === 6) reorder(list.nodes, at, TRIANGLE_6_ORDER);
      for (let k = NODE_COUNTS[kind]; k < size; k++) scanner.int();
      scanner.reals(values, cell * attributes, attributes);
      scanner.skipLine();
    }
    return { names: this.columnNames('cellColumns', attributes), values };
  }

  /** A list of `all` sides has inner ones too, with the marker 0. */
  readFacets(scanner: Scanner, mayListAll: boolean): void {
    const { draft } = this;
    const kind = simplexKind(draft.cellDim - 1);
    const [count, markers] = readHeader(scanner, [0]);
    const list = draft.listOf(kind);
    for (let facet = 0; facet < count; facet++) {
      this.readElement(scanner, kind);
      if (markers > 0 && scanner.moreOnLine()) list.tags[facet] = scanner.int();
      scanner.skipLine();
    }
    const { cellDim } = draft;
    const listsAll = mayListAll && this.notes.length === 0 && 2 * count > (cellDim + 1) * draft.lists[cellDim].count;
    if (listsAll)
      draft.lists[cellDim - 1] = list.select(new Int32Array(count).map((_, e) => e).filter((e) => list.tags[e] !== 0));
  }

  private readElement(scanner: Scanner, kind: number): number {
    const list = this.draft.listOf(kind);
    const at = list.add(kind, 0);
    scanner.int();
    scanner.indices(list.nodes, at, NODE_COUNTS[kind], this.base, this.draft.pointCount);
    return at;
  }

  private columnNames(topic: string, count: number): string[] {
    const names = this.notes.find(([first]) => first === topic)?.slice(1) ?? [];
    return Array.from({ length: count }, (_, k) =>
      names.length === count && typeof names[k] === 'string' ? names[k] : '',
    );
  }
}

export const EXTENSIONS = ['.node', '.ele', '.poly', '.edge', '.face'];

/** Files without a telling name are taken for the .node and then the .ele. */
function byExtension(files: NamedBytes[]): Map<string, NamedBytes> {
  const extensionOf = ({ name }: NamedBytes, n: number): string =>
    EXTENSIONS.find((extension) => name.toLowerCase().replace(/\.gz$/, '').endsWith(extension)) ?? EXTENSIONS[n];
  return new Map(files.map((file, n) => [extensionOf(file, n), file]));
}

export function readTriangle(main: NamedBytes, context: Context, companions: NamedBytes[]): Dataset {
  const files = byExtension([main, ...companions]);
  const reader = new Reader();
  const { draft } = reader;
  const open = <T>(extension: string, read: (scanner: Scanner) => T, whole = true): T | undefined => {
    const file = files.get(extension);
    if (!file) return undefined;
    const work = (): T => {
      const scanner = new Scanner(file.bytes, '#');
      const result = read(scanner);
      if (whole && !scanner.atEnd()) throw scanner.unexpected('the end (is the count on the first line too low?)');
      return result;
    };
    return file === main ? work() : within(quote(file.name), work);
  };
  let nodal = open('.node', (scanner) => reader.readPoints(scanner));
  if (!nodal && !files.has('.poly'))
    throw new InputError('missing-file', 'the .node file with the points is missing or lists none');
  const cellwise = nodal && open('.ele', (scanner) => reader.readCells(scanner, context));
  const readPoly = (scanner: Scanner): void => {
    const own = (nodal ? new Reader() : reader).readPoints(scanner);
    if (!(nodal ??= own)) throw scanner.error('it lists no points, and its .node file is missing', 'missing-file');
    if (draft.dim === 3 && !cellwise)
      throw scanner.error("TetGen's .poly files are not supported", 'unsupported-content');
    reader.readFacets(scanner, false);
    if (cellwise || scanner.atEnd() || scanner.int() === 0) return;
    context.warn('not-read', 'The holes of the .poly file are not used; give them in the option "holes".');
  };
  if (draft.cellDim === 3) open('.face', (scanner) => reader.readFacets(scanner, true));
  else if (files.has('.poly')) open('.poly', readPoly, false);
  else open('.edge', (scanner) => reader.readFacets(scanner, true));
  applyTagNotes(reader.notes, draft.names);
  // The first attribute of the cells is their region.
  const regions = cellwise?.names.length
    ? pick({ width: cellwise.names.length, values: cellwise.values, tensor: false }, [0], false).values
    : undefined;
  const tagged = regions !== undefined && isIntegral(regions);
  if (tagged) draft.lists[draft.cellDim].tags.set(regions);
  const mesh = draft.finish(context);
  const none = { names: [], values: new Float64Array(0) };
  return {
    mesh,
    fields: columnsToFields(nodal ?? none, mesh.dim, context),
    cellFields: columnsToFields(cellwise ?? none, mesh.dim, context, tagged ? [0] : []),
  };
}
