import type { Context } from '../../runtime/context.js';
import { InputError } from '../../errors.js';
import { KIND, simplexKind } from '../../mesh/elements.js';
import type { Dataset, Mesh } from '../../mesh/mesh.js';
import { quote } from '../../words.js';
import { within } from '../check.js';
import { type Columns, columnsToFields } from '../columns.js';
import { MeshDraft, NODE_COUNTS, reorder } from '../draft.js';
import { isIntegral, pick } from '../fields.js';
import type { NamedBytes } from '../format.js';
import { Scanner } from '../io/scanner.js';
import { applyLabelNotes, applyTagNotes, type Note, readNotes } from '../notes.js';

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
  /** Whether the tetrahedra have ten nodes. TetGen then lists the further nodes of faces and edges too. */
  private quadratic = false;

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
    this.quadratic = size === 10;
    if (this.quadratic) context.warn('quadratic-reduced', 'Only the corners of the quadratic tetrahedra are read.');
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

  /** Reads facets, or the edges of a volume. A list of all of them has inner ones too, with the marker 0. */
  readSides(scanner: Scanner, dim: number, mayListAll: boolean): void {
    const { draft } = this;
    const kind = simplexKind(dim);
    const [count, markers] = readHeader(scanner, [0]);
    const list = draft.listOf(kind);
    const further = (dim * (dim + 1)) / 2;
    const skipped = this.quadratic && scanner.wordsOnLine() >= 2 + dim + further + Math.min(1, markers) ? further : 0;
    for (let facet = 0; facet < count; facet++) {
      this.readElement(scanner, kind);
      for (let k = 0; k < skipped; k++) scanner.int();
      if (markers > 0 && scanner.moreOnLine()) list.tags[facet] = scanner.int();
      scanner.skipLine();
    }
    const { cellDim } = draft;
    const listsAll = dim < cellDim - 1 || 2 * count > (cellDim + 1) * draft.lists[cellDim].count;
    if (mayListAll && listsAll && this.notes.length === 0)
      draft.lists[dim] = list.select(new Int32Array(count).map((_, e) => e).filter((e) => list.tags[e] !== 0));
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

/** The end of a .poly file: a point in each hole, then one in each region with its attribute and perhaps a largest area. */
function readSeeds(scanner: Scanner, context: Context): Pick<Mesh, 'holes' | 'regions'> {
  const readRows = (section: string, readRest: () => number[]): number[][] => {
    scanner.section = section;
    return Array.from({ length: scanner.atEnd() ? 0 : readHeader(scanner, [])[0] }, () => {
      const [, ...row] = [scanner.int(), scanner.real(), scanner.real(), ...readRest()];
      if (!row.every(Number.isFinite)) throw scanner.error('a coordinate is not a finite number', 'not-finite');
      scanner.skipLine();
      return row;
    });
  };
  const holes = readRows('holes', () => []);
  const regions = readRows('regions', () => {
    const tag = scanner.int();
    if (scanner.moreOnLine() && scanner.real() > 0) {
      context.warn(
        'not-read',
        'The largest areas that the regions ask for are not used: triangulation adds no points.',
      );
    }
    return [tag];
  });
  return { ...(holes.length > 0 && { holes }), ...(regions.length > 0 && { regions }) };
}

/** The topic of the note which says that an .edge file belongs to the mesh. */
export const HAS_EDGES = 'edges';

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
  let seeds: Pick<Mesh, 'holes' | 'regions'> = {};
  const readPoly = (scanner: Scanner): void => {
    const own = (nodal ? new Reader() : reader).readPoints(scanner);
    if (!(nodal ??= own)) throw scanner.error('it lists no points, and its .node file is missing', 'missing-file');
    if (draft.dim === 3 && !cellwise)
      throw scanner.error("TetGen's .poly files are not supported", 'unsupported-content');
    reader.readSides(scanner, 1, false);
    if (!cellwise) seeds = readSeeds(scanner, context);
  };
  if (draft.cellDim === 3) open('.face', (scanner) => reader.readSides(scanner, 2, true));
  // Beside a mesh that we wrote without edges, an .edge file is left over from another.
  const mayHaveEdges = reader.notes.length === 0 || reader.notes.some(([topic]) => topic === HAS_EDGES);
  if (draft.cellDim === 2 && files.has('.poly')) open('.poly', readPoly, false);
  else if (mayHaveEdges) open('.edge', (scanner) => reader.readSides(scanner, 1, true));
  applyTagNotes(reader.notes, draft);
  // The first attribute of the cells is their region.
  const regions = cellwise?.names.length
    ? pick({ width: cellwise.names.length, values: cellwise.values, tensor: false }, [0], false).values
    : undefined;
  const tagged = regions !== undefined && isIntegral(regions);
  if (tagged) draft.lists[draft.cellDim].tags.set(regions);
  const mesh = { ...draft.finish(context), ...seeds };
  const none = { names: [], values: new Float64Array(0) };
  return applyLabelNotes(reader.notes, {
    mesh,
    fields: columnsToFields(nodal ?? none, mesh.dim, context),
    cellFields: columnsToFields(cellwise ?? none, mesh.dim, context, tagged ? [0] : []),
  });
}
