import { pickRows } from '../../math/arrays.js';
import { allOfKind, ELEMENT_KINDS, type Elements } from '../../mesh/elements.js';
import { membersOfGroup } from '../../mesh/groups.js';
import { type Dataset, type Mesh, vertexCount } from '../../mesh/mesh.js';
import type { Context } from '../../runtime/context.js';
import { quote } from '../../words.js';
import { splitComponents } from '../components.js';
import { FIELD_SETS } from '../format.js';
import { NODE_COUNTS } from '../draft.js';
import { type Column, constant, ints, reals } from '../io/table.js';
import { type Attributes, type NewNetcdf, printNetcdf } from '../netcdf/write.js';
import { formatNote, labelNotes, type Note } from '../notes.js';
import {
  elementsBy,
  groupsOf,
  nodeColumns,
  nodeSetsOf,
  partsOf,
  pointColumns,
  selectElements,
  storedCellDim,
  storedDim,
} from '../parts.js';
import type { Print } from '../printed-file.js';
import { facetsAsSides, withPositiveCells } from '../sides.js';
import { firstSide, NOTES, orderOf, typeOfKind } from './types.js';

/** The library's own limits on a name, in bytes: by default, and at most. */
const [SHORT_NAME, LONG_NAME] = [32, 255];
/** That of the specification which this follows. */
const VERSION = { float: 8.03 };

interface Entry {
  number: number;
  name?: string;
}

/** Cells of one tag and one kind. */
interface Block extends Entry {
  cells: Int32Array;
}

export function writeExodus(dataset: Dataset, context: Context): Print {
  const mesh = withPositiveCells(dataset.mesh, context);
  const file = new ExodusFile(context);
  file.addPoints(mesh);
  const blocks = file.addBlocks(mesh);
  file.addSideSets(mesh, blocks);
  file.addNodeSets(mesh);
  file.addVariables(dataset, blocks);
  const whole = file.finish(dataset.fields.size + dataset.cellFields.size > 0 ? 1 : 0);
  return (out) => printNetcdf(out, whole);
}

class ExodusFile {
  private readonly dimensions = new Map(Object.entries({ len_string: 33, len_line: 81, four: 4, time_step: 0 }));
  private readonly variables: NewNetcdf['variables'] = [];
  private readonly nameTables: [variable: string, dimension: string, names: Buffer[]][] = [];
  private notes: Note[] = [];
  private readonly context: Context;

  constructor(context: Context) {
    this.context = context;
    this.add('time_whole', { time_step: 0 }, 1, [constant(Float64Array.of(0))]);
  }

  addPoints(mesh: Mesh): void {
    const [dim, count] = [storedDim(mesh), vertexCount(mesh)];
    const axes = [...'xyz'.slice(0, dim)];
    this.addNames('coor_names', 'num_dim', axes);
    axes.forEach((axis, k) => {
      const column = k < mesh.dim ? { ...reals(mesh.points, 1, k), step: mesh.dim } : pointColumns(mesh, 3)[1];
      this.add(`coord${axis}`, { num_nodes: count }, count, [column]);
    });
  }

  /** A block has one kind, so a tag's further kinds get ids of their own. */
  addBlocks(mesh: Mesh): Block[] {
    const { cells, cellTagNames } = mesh;
    const ofTags = elementsBy(cells.tags);
    const isUniform = allOfKind(cells, cells.kinds[0]);
    let free = [...ofTags.keys()].reduce((most, tag) => Math.max(most, tag), 0);
    const blocks = [...ofTags].flatMap(([tag, own]) => {
      const ofKinds = isUniform
        ? [own]
        : [...elementsBy(own.map((cell) => cells.kinds[cell])).values()].map((some) => some.map((k) => own[k]));
      return ofKinds.map((chosen, n): Block => {
        const name = cellTagNames?.get(tag);
        if (n === 0) return { number: tag, name, cells: chosen };
        const kind = ELEMENT_KINDS[cells.kinds[chosen[0]]].name;
        this.notes.push(['block', ++free, tag]);
        this.context.warn(
          'blocks-added',
          `A block has one kind of cell, so each ${kind} of tag ${tag} is in block ${free}.`,
        );
        return { number: free, name: name && `${name}_${kind}`, cells: chosen };
      });
    });
    if (blocks.length > 0) this.dimensions.set('num_elem', cells.kinds.length);
    this.addEntries('eb', 'num_el_blk', blocks);
    blocks.forEach(({ cells: chosen }, n) => {
      const own: Elements = blocks.length > 1 ? selectElements(cells, chosen) : cells;
      const [kind] = own.kinds;
      const shape = { [`num_el_in_blk${n + 1}`]: chosen.length, [`num_nod_per_el${n + 1}`]: NODE_COUNTS[kind] };
      const elem_type = typeOfKind(kind, storedDim(mesh));
      this.add(`connect${n + 1}`, shape, chosen.length, nodeColumns(own, 0, 1, orderOf(kind)), { elem_type });
    });
    return blocks;
  }

  addSideSets(mesh: Mesh, blocks: Block[]): void {
    const { cells, sides } = facetsAsSides(mesh, this.context);
    const numbers = new Int32Array(cells.length > 0 ? mesh.cells.kinds.length : 0);
    let next = 1;
    for (const block of cells.length > 0 ? blocks : []) for (const cell of block.cells) numbers[cell] = next++;
    const first = firstSide(storedCellDim(mesh), storedDim(mesh));
    const sets = groupsOf(partsOf(mesh)[1])
      .map((group) => ({ ...group, facets: membersOfGroup(mesh.facets.tags, group).filter((e) => cells[e] >= 0) }))
      .filter(({ facets }) => facets.length > 0);
    this.addEntries('ss', 'num_side_sets', sets);
    sets.forEach(({ facets }, n) => {
      const shape = { [`num_side_ss${n + 1}`]: facets.length };
      this.add(`elem_ss${n + 1}`, shape, facets.length, [ints(facets.map((e) => numbers[cells[e]]))]);
      this.add(`side_ss${n + 1}`, shape, facets.length, [ints(facets.map((e) => sides[e] + first))]);
    });
  }

  addNodeSets(mesh: Mesh): void {
    const sets = nodeSetsOf(mesh);
    this.addEntries('ns', 'num_node_sets', sets);
    sets.forEach(({ vertices, number, isPoints }, n) => {
      this.add(`node_ns${n + 1}`, { [`num_nod_ns${n + 1}`]: vertices.length }, vertices.length, [ints(vertices, 0, 1)]);
      if (isPoints) this.notes.push(['points', number]);
    });
  }

  addVariables(dataset: Dataset, blocks: Block[]): void {
    const vertices = vertexCount(dataset.mesh);
    const [nodal, cellwise] = FIELD_SETS.map((set) => splitComponents(dataset[set], set, this.context));
    const [fields, cellFields] = [nodal.scalars, cellwise.scalars];
    if (fields.size > 0) this.addNames('name_nod_var', 'num_nod_var', [...fields.keys()]);
    [...fields.values()].forEach(({ values }, n) =>
      this.add(`vals_nod_var${n + 1}`, { time_step: 0, num_nodes: vertices }, vertices, [reals(values, 1)]),
    );
    if (cellFields.size > 0) this.addNames('name_elem_var', 'num_elem_var', [...cellFields.keys()]);
    [...cellFields.values()].forEach(({ values }, n) =>
      blocks.forEach(({ cells }, b) => {
        const shape = { time_step: 0, [`num_el_in_blk${b + 1}`]: cells.length };
        this.add(`vals_elem_var${n + 1}eb${b + 1}`, shape, cells.length, [reals(pickRows(values, 1, cells), 1)]);
      }),
    );
    const shape = { num_el_blk: blocks.length, num_elem_var: cellFields.size };
    const entries = blocks.length * cellFields.size;
    if (entries > 0) this.add('elem_var_tab', shape, entries, [constant(Int32Array.of(1))]);
    this.notes = this.notes.concat(nodal.notes, cellwise.notes, labelNotes({ fields, cellFields }));
  }

  finish(records: 0 | 1): NewNetcdf {
    const { dimensions, variables, nameTables, notes } = this;
    const longest = nameTables
      .flatMap(([, , names]) => names)
      .reduce((most, { length }) => Math.max(most, length), SHORT_NAME);
    dimensions.set('len_name', longest + 1);
    for (const [name, dimension, names] of nameTables) {
      const data = new Uint8Array(names.length * (longest + 1));
      names.forEach((each, n) => data.set(each, n * (longest + 1)));
      variables.push({ name, dimensions: [dimension, 'len_name'], data });
    }
    const attributes = {
      api_version: VERSION,
      version: VERSION,
      floating_point_word_size: { int: 8 },
      file_size: { int: 1 },
      maximum_name_length: { int: longest },
      title: 'anisomesh',
      ...(notes.length > 0 && { [NOTES]: notes.map(formatNote).join('\n') }),
    };
    return { dimensions, variables, attributes, records };
  }

  private add(
    name: string,
    shape: Record<string, number>,
    rows: number,
    columns: Column[],
    attributes?: Attributes,
  ): void {
    for (const [dimension, size] of Object.entries(shape)) this.dimensions.set(dimension, size);
    const type = columns[0].kind === 'real' ? 'double' : 'int';
    this.variables.push({
      name,
      dimensions: Object.keys(shape),
      attributes,
      data: { type, write: (sink) => sink.table(rows, columns) },
    });
  }

  private addEntries(kind: string, dimension: string, entries: Entry[]): void {
    if (entries.length === 0) return;
    const shape = { [dimension]: entries.length };
    this.add(`${kind}_status`, shape, entries.length, [constant(Int32Array.of(1))]);
    this.add(`${kind}_prop1`, shape, entries.length, [ints(Int32Array.from(entries, ({ number }) => number))], {
      name: 'ID',
    });
    this.addNames(
      `${kind}_names`,
      dimension,
      entries.map(({ name = '' }) => name),
    );
  }

  private addNames(variable: string, dimension: string, names: string[]): void {
    this.dimensions.set(dimension, names.length);
    const encoded = names.map((name) => {
      const slot = Buffer.alloc(LONG_NAME);
      const { read, written } = new TextEncoder().encodeInto(name, slot);
      if (read < name.length)
        this.context.warn('name-changed', `The name ${quote(name)} is cut to ${LONG_NAME} bytes.`);
      return slot.subarray(0, written);
    });
    this.nameTables.push([variable, dimension, encoded]);
  }
}
