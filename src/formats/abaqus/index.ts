import { InputError } from '../../errors.js';
import { membersOfGroup } from '../../mesh/groups.js';
import { type Dataset, type GroupLabel, type Mesh, vertexCount } from '../../mesh/mesh.js';
import type { Context } from '../../runtime/context.js';
import { type Format } from '../format.js';
import type { Printer } from '../io/printer.js';
import { counter, indices, reals, someRows } from '../io/table.js';
import { headOf } from '../io/text.js';
import { allowedName, MARKS, pointTagsOfGroups, withKindsHeld } from '../losses.js';
import { formatNote, type Note } from '../notes.js';
import { forEachRun, groupsOf, nodeColumns, nodeSetsOf, partsOf, storedCellDim } from '../parts.js';
import { type Print, printedFile } from '../printed-file.js';
import { facetsAsSides, withPositiveCells } from '../sides.js';
import { readAbaqus } from './read.js';
import type { SetKind } from './scope.js';
import { ELEMENT_TYPES, isHeld, orderOf, sidesOfFaces, typeOfKind } from './types.js';

/** Abaqus takes at most so many numbers on a line, and so many characters in a name. */
const [LINE_NUMBERS, LONGEST_NAME] = [16, 80];
const COMMA = 44;

/** Gives each set a name that Abaqus takes. Notes keep its number and its own name. */
class SetNames {
  readonly notes: Note[] = [];
  private readonly used = new Set<string>();
  private readonly context: Context;

  constructor(context: Context) {
    this.context = context;
  }

  add(kind: SetKind, { name, number }: GroupLabel & { number: number }, stem: string, role = ''): string {
    const allowed = name === undefined ? `${stem}_${number}` : allowedName(name, /[^\w-]|^(?=[\d-])/g, this.context);
    let free = allowed.slice(0, LONGEST_NAME);
    for (let n = 2; this.used.has(`${kind} ${free.toUpperCase()}`); n++)
      free = `${allowed.slice(0, LONGEST_NAME - 10)}_${n}`;
    this.used.add(`${kind} ${free.toUpperCase()}`);
    this.notes.push([kind, free, number, name ?? '', role]);
    return free;
  }
}

function printSet(out: Printer, heading: string, members: Int32Array): void {
  const [rows, rest] = [Math.floor(members.length / LINE_NUMBERS), members.length % LINE_NUMBERS];
  out.line(heading);
  out.table(rows, [indices(members, 0, LINE_NUMBERS, 1)]);
  if (rest > 0) out.table(1, [indices(members, rows * LINE_NUMBERS, rest, 1)]);
}

function printElements(out: Printer, { cells, dim, sections }: Mesh): void {
  const typesOfTags = new Map<number, string[]>();
  const text = sections?.find(({ format }) => format === ELEMENT_TYPES.format)?.text ?? '';
  for (const [, tag, type] of text.matchAll(/^(-?\d+) (\w+)$/gm))
    typesOfTags.set(Number(tag), [...(typesOfTags.get(Number(tag)) ?? []), type]);
  const [anyTypes] = typesOfTags.values();
  let last = '';
  forEachRun(cells, typesOfTags.size > 0, (first, count) => {
    const kind = cells.kinds[first];
    const type = typeOfKind(kind, dim, typesOfTags.get(cells.tags[first]) ?? anyTypes);
    if (type !== last) out.line(`*ELEMENT, TYPE=${(last = type)}`);
    const columns = [counter(first + 1), ...nodeColumns(cells, first, 1, orderOf(kind))];
    const width = cells.offsets[first + 1] - cells.offsets[first];
    if (width < LINE_NUMBERS) return out.table(count, columns);
    // Only the quadratic hexahedron needs a second line, and its nodes are in our order.
    for (let row = 0; row < count; row++) {
      const [number, nodes] = someRows(columns, row, 1);
      out.table(1, [number, { ...nodes, width: LINE_NUMBERS - 1 }], ',\n');
      out.table(1, [{ ...nodes, from: LINE_NUMBERS - 1, width: width - LINE_NUMBERS + 1 }]);
    }
  });
}

/** Each group of facets is a surface, for loads, and a set of nodes of the same name, for boundary conditions. */
function writeAbaqus({ mesh: given }: Dataset, context: Context): Print {
  if (given.cells.kinds.length === 0 && given.facets.kinds.length > 0) {
    throw new InputError('no-cells', 'an Abaqus mesh needs cells; triangulate the points first');
  }
  const mesh = withPositiveCells(withKindsHeld(given, isHeld, context), context);
  const { cells, facets } = mesh;
  const [cellPart, facetPart] = partsOf(mesh);
  const names = new SetNames(context);
  const nodeSets = nodeSetsOf(mesh).map(
    (set) => [names.add('NSET', set, 'NODES', set.isPoints ? 'points' : ''), set.vertices] as const,
  );
  const elementSets = groupsOf(cellPart).map(
    (group) => [names.add('ELSET', group, 'CELLS'), membersOfGroup(cells.tags, group)] as const,
  );
  const found = facetsAsSides(mesh, context);
  const taken = new Set(nodeSets.map(([name]) => name.toUpperCase()));
  const letter = storedCellDim(mesh) < mesh.dim ? 'E' : 'S';
  const surfaces = groupsOf(facetPart).flatMap((group) => {
    const own = [...membersOfGroup(facets.tags, group)].filter((e) => found.cells[e] >= 0);
    if (own.length === 0) return [];
    const name = names.add('SURFACE', group, 'FACETS');
    const vertices = Int32Array.from(
      new Set(own.flatMap((e) => [...facets.nodes.subarray(facets.offsets[e], facets.offsets[e + 1])])),
    );
    if (!taken.has(name.toUpperCase()))
      nodeSets.push([names.add('NSET', { ...group, name }, '', 'surface'), vertices.sort()]);
    const rows = own.map(
      (e) => `${found.cells[e] + 1},${letter}${sidesOfFaces(cells.kinds[found.cells[e]]).indexOf(found.sides[e]) + 1}`,
    );
    return `*SURFACE, NAME=${name}, TYPE=ELEMENT\n${rows.join('\n')}`;
  });
  return (out) => {
    // They stand first, since meshio takes no comment among the data.
    for (const note of names.notes) out.line(`** ${formatNote(note)}`);
    out.line('*NODE');
    out.table(vertexCount(mesh), [counter(1), reals(mesh.points, mesh.dim)]);
    printElements(out, mesh);
    for (const [name, members] of elementSets) printSet(out, `*ELSET, ELSET=${name}`, members);
    for (const [name, members] of nodeSets) printSet(out, `*NSET, NSET=${name}`, members);
    for (const surface of surfaces) out.line(surface);
  };
}

export const ABAQUS_FORMAT: Format = {
  name: 'abaqus',
  description: 'Abaqus input file',
  extensions: ['.inp'],
  mediaType: 'text/plain',
  lacks: [
    'edges',
    'edgeTagNames',
    'edgeGroups',
    'pointTags',
    'periodicLinks',
    'planeZ',
    'fields',
    'cellFields',
    ...MARKS,
  ],
  holds: pointTagsOfGroups,
  sections: ELEMENT_TYPES.format,
  links: true,
  recognises: (bytes) => /^\s*\*(\*|[a-z]{2})/i.test(headOf(bytes)),
  read: readAbaqus,
  write: (dataset, baseName, context) => [
    printedFile(`${baseName}.inp`, context, writeAbaqus(dataset, context), COMMA),
  ],
};
