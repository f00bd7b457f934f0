import { InputError } from '../../errors.js';
import type { ElementSet } from '../../mesh/groups.js';
import type { Dataset, Dim, Mesh } from '../../mesh/mesh.js';
import type { Context } from '../../runtime/context.js';
import { quote } from '../../words.js';
import { checkListedCells, firstOutside } from '../check.js';
import { KIND_DIMS, MeshDraft, NODE_COUNTS, reorder } from '../draft.js';
import { joinFields, range } from '../fields.js';
import type { NamedBytes } from '../format.js';
import { asReals, type Numbers } from '../io/numbers.js';
import { quoteAll } from '../io/text.js';
import { type Netcdf, withNetcdf } from '../netcdf/read.js';
import { inverseOrder } from '../node-order.js';
import { applyTagNotes, isInt32, type Note, readNotes } from '../notes.js';
import { FacetCollector, sidesOf } from '../sides.js';
import { namesIn, readVariables } from './read-variables.js';
import { firstSide, kindOfType, NOTES, orderOf } from './types.js';

export const readExodus = ({ bytes }: NamedBytes, context: Context): Dataset =>
  withNetcdf(bytes, context, (file) => new ExodusReader(file, context).read());

/** An element block: `count` elements of the draft's list of a dimension, from `first` on. Points have dimension 0. */
interface Block extends Entry {
  dim: number;
  first: number;
  count: number;
}

/** A block or a set. `place` counts from 1, as in the names of its variables. */
interface Entry {
  place: number;
  number: number;
  name?: string;
}

class ExodusReader {
  private readonly draft = new MeshDraft();
  private readonly notes: Note[];
  private readonly file: Netcdf;
  private readonly context: Context;

  constructor(file: Netcdf, context: Context) {
    [this.file, this.context] = [file, context];
    this.notes = readNotes(Buffer.from(file.attributes[NOTES] ?? ''));
  }

  read(): Dataset {
    const { draft, notes, context } = this;
    this.readPoints();
    const blocks = this.entries('eb').flatMap((entry) => this.readBlock(entry) ?? []);
    this.readSideSets(blocks);
    const pointSets = new Set(notes.flatMap(([topic, number]) => (topic === 'points' ? [number] : [])));
    for (const { place, ...label } of this.entries('ns')) {
      const vertices = this.indices(`node_ns${place}`, draft.pointCount);
      if (vertices.length > 0) draft.addNodeSet({ ...label, vertices }, pointSets.has(label.number));
    }
    const others = ['els', 'es', 'fs', 'ed', 'fa'].flatMap((kind) =>
      this.entries(kind).map(({ name, number }) => name ?? `${number}`),
    );
    if (others.length > 0)
      context.warn('not-read', `Sets of elements, edges and faces are not used: ${quoteAll(others)}.`);
    applyTagNotes(notes, draft);
    const cellBlocks = blocks.filter(({ dim }) => dim === draft.cellDim);
    const mesh: Mesh = draft.finish(context);
    return { mesh, ...readVariables(this.file, mesh, cellBlocks, notes, context) };
  }

  private readPoints(): void {
    const { file, draft } = this;
    const joined = file.variable('coord');
    const count = joined?.shape[1] ?? file.variable('coordx')?.shape[0];
    if (count === undefined) {
      throw new InputError(
        'not-a-mesh',
        'this netCDF or HDF5 file is no Exodus mesh; if it belongs to an .xdmf file, give that',
      );
    }
    const all = joined && asReals(joined.read());
    const axes = all
      ? range(0, Math.min(4, joined.shape[0])).map((axis) => all.subarray(axis * count, (axis + 1) * count))
      : [...'xyz'].flatMap((axis) => file.variable(`coord${axis}`) ?? []).map((variable) => asReals(variable.read()));
    if (axes.length < 2 || axes.length > 3 || axes.some(({ length }) => length !== count)) {
      throw new InputError('unsupported-content', 'the points do not have two or three coordinates each');
    }
    draft.dim = axes.length as Dim;
    draft.points = joinFields(
      axes.map((values) => ({ width: 1, values, tensor: false })),
      count,
    ).values;
  }

  private entries(kind: string): Entry[] {
    const names = namesIn(this.file, `${kind}_names`, this.context);
    return Array.from(this.file.variable(`${kind}_prop1`)?.read() ?? [], (number, n) => {
      if (!isInt32(number))
        throw new InputError('malformed-file', `the id ${String(number)} in ${kind}_prop1 does not fit 32 bits`);
      return { place: n + 1, number, ...(names[n] && { name: names[n] }) };
    });
  }

  /** A variable's numbers, which count from 1 up to `limit`, counted from 0. An empty set has no variable. */
  private indices(name: string, limit: number): Int32Array {
    const given: Numbers = this.file.variable(name)?.read() ?? new Int32Array(0);
    const indices = given instanceof Int32Array ? given : new Int32Array(given.length);
    for (let k = 0; k < given.length; k++) indices[k] = Math.min(given[k], 2 ** 31) - 1;
    const bad = firstOutside(indices, limit);
    if (bad < 0) return indices;
    throw new InputError(
      'index-out-of-range',
      `entry ${bad} of ${name} is ${indices[bad] + 1}, but they run from 1 to ${limit}`,
    );
  }

  private readBlock(entry: Entry): Block | undefined {
    const { draft, context } = this;
    const name = `connect${entry.place}`;
    const variable = this.file.variable(name);
    if (!variable) return undefined;
    const [[count, width], type = ''] = [variable.shape, variable.attributes.elem_type];
    checkListedCells(count, context);
    const kind = kindOfType(type, width);
    if (kind < 0 && width !== 1) {
      const problem = `block ${entry.number} has elements of type ${quote(type)} with ${width ?? 'any number of'} nodes, which is not supported`;
      throw new InputError('unsupported-element', problem);
    }
    const nodes = this.indices(name, draft.pointCount);
    const noted = this.notes.find(([topic, number]) => topic === 'block' && number === entry.number)?.[2];
    const tag = isInt32(noted) ? noted : entry.number;
    const dim = kind < 0 ? 0 : KIND_DIMS[kind];
    if (entry.name !== undefined && tag === entry.number) draft.names[dim].set(tag, entry.name);
    const list = draft.lists[dim];
    const block = { ...entry, dim, first: list.count, count };
    if (kind < 0) return (nodes.forEach((vertex) => draft.tagPoint(vertex, tag)), block);
    const order = orderOf(kind);
    const toOurs = order && inverseOrder(order);
    for (let at = 0; toOurs && at < nodes.length; at += NODE_COUNTS[kind]) reorder(nodes, at, toOurs);
    if (list.count === 0) list.nodes = nodes;
    const at = list.addRun(kind, count);
    if (list.nodes !== nodes) list.nodes.set(nodes, at);
    list.tags.fill(tag, block.first, list.count);
    return block;
  }

  /** Side sets and the blocks of the facets' dimension may overlap. */
  private readSideSets(blocks: Block[]): void {
    const { draft } = this;
    const entries = this.entries('ss');
    if (entries.length === 0) return;
    const { cellDim } = draft;
    const cells = draft.lists[cellDim];
    const cellOf = new Int32Array(blocks.reduce((sum, { count }) => sum + count, 0)).fill(-1);
    let element = 0;
    for (const { dim, first, count } of blocks)
      for (let k = 0; k < count; k++, element++) if (dim === cellDim) cellOf[element] = first + k;
    const collector = new FacetCollector(cells, draft.lists[cellDim - 1]);
    // A plane mesh with three coordinates may be of shells or not, and only the names of its types tell.
    const isShell = blocks.some(({ place }) =>
      /SHELL|^TRI/i.test(this.file.variable(`connect${place}`)?.attributes.elem_type ?? ''),
    );
    const first = firstSide(cellDim, isShell ? draft.dim : cellDim);
    const sets = entries.map(({ place, ...label }): ElementSet => {
      const sides = this.file.variable(`side_ss${place}`)?.read() ?? [];
      const listed = this.indices(`elem_ss${place}`, cellOf.length).map((each, k) => {
        const cell = cellOf[each];
        if (cell < 0 || (first > 1 && sides[k] < first)) return -1;
        const side = sidesOf(cells.kinds[cell])[sides[k] - first];
        if (side) return collector.add(cell, side);
        throw new InputError(
          'index-out-of-range',
          `side set ${label.number} names side ${sides[k]} of element ${each + 1}, which has none such`,
        );
      });
      if (listed.includes(-1))
        this.context.warn('not-read', `Of side set ${label.number}, the faces of shells and beams are not used.`);
      return { ...label, members: listed.filter((facet) => facet >= 0) };
    });
    const taken = new Set(sets.map(({ number }) => number));
    const ofBlocks = blocks
      .filter(({ dim }) => dim === cellDim - 1)
      .map(({ number, name, first: from, count }) => ({
        name,
        number: taken.has(number) ? undefined : number,
        members: Int32Array.from(range(from, count)),
      }));
    draft.tagBySets(cellDim - 1, [...sets.filter(({ members }) => members.length > 0), ...ofBlocks]);
  }
}
