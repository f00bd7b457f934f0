import { countKinds, type Elements } from '../../mesh/elements.js';
import { type Dataset, type Mesh, vertexCount } from '../../mesh/mesh.js';
import { distinctTags } from '../../mesh/sizes.js';
import type { Context } from '../../runtime/context.js';
import { anyTag } from '../draft.js';
import { type Format, noFields, type OutputFile } from '../format.js';
import { BinarySink } from '../io/binary-sink.js';
import type { TableSink } from '../io/printer.js';
import { constantInts, ints } from '../io/table.js';
import { headWithoutComments } from '../io/text.js';
import { allowedName, MARKS, TAG_GROUPS, VERTEX_LISTS } from '../losses.js';
import { forEachRun, nodeColumns, pointColumns, storedCellDim } from '../parts.js';
import { printedFile } from '../printed-file.js';
import { asLinear, withoutUnusedPoints } from '../reduce.js';
import { turnedFacets, withPositiveCells } from '../sides.js';
import { CONDITIONS, FACE_KINDS, type Layout, layoutBySize, LAYOUTS, ORDERS, SOLID_KINDS } from './layout.js';
import { readUgrid } from './read.js';

/** Visits the stretches of each kind in turn. */
function byKind(elements: Elements, kinds: number[], visit: (first: number, count: number) => void): void {
  for (const kind of kinds)
    forEachRun(elements, false, (first, count) => elements.kinds[first] === kind && visit(first, count));
}

function printUgrid(sink: TableSink, mesh: Mesh): void {
  const { cells, facets } = mesh;
  const isVolume = storedCellDim(mesh) === 3;
  const faces = isVolume ? facets : cells;
  const printNodes = (elements: Elements, kinds: number[]): void =>
    byKind(elements, kinds, (first, count) =>
      sink.table(count, nodeColumns(elements, first, 1, ORDERS[elements.kinds[first]])),
    );
  const printTags = (elements: Elements, kinds: number[]): void =>
    byKind(elements, kinds, (first, count) => sink.table(count, [ints(elements.tags, first)]));
  const [faceCounts, cellCounts] = [countKinds(faces), countKinds(cells)];
  sink.table(1, [
    constantInts(
      vertexCount(mesh),
      ...FACE_KINDS.map((kind) => faceCounts[kind]),
      ...SOLID_KINDS.map((kind) => cellCounts[kind]),
    ),
  ]);
  sink.table(vertexCount(mesh), pointColumns(mesh, 3));
  printNodes(faces, FACE_KINDS);
  printTags(faces, FACE_KINDS);
  printNodes(cells, SOLID_KINDS);
  if (isVolume && anyTag(cells.tags)) {
    sink.table(1, [constantInts(0)]);
    printTags(cells, SOLID_KINDS);
  } else if (mesh.dim === 2 && facets.kinds.length > 0) {
    sink.table(1, [constantInts(facets.kinds.length)]);
    sink.table(facets.kinds.length, [...nodeColumns(facets, 0, 1), ints(facets.tags)]);
  }
}

/** FUN3D's list of conditions, which is also the only place for names. */
function conditionsFile({ facets, facetTagNames, sections }: Mesh, baseName: string, context: Context): OutputFile[] {
  const text = sections?.find(({ format }) => format === CONDITIONS.format)?.text;
  const tags = distinctTags(facets.tags);
  if (tags.length === 0 || (text === undefined && !facetTagNames?.size)) return [];
  const conditions = new Map(
    [...(text ?? '').matchAll(/^(-?\d+) (\d+)$/gm)].map(([, tag, condition]) => [Number(tag), condition]),
  );
  if (tags.some((tag) => !conditions.has(tag))) {
    context.warn('conditions-unknown', `Where ${baseName}.mapbc has -1, fill in the number of the boundary condition.`);
  }
  const nameOf = (tag: number): string[] =>
    facetTagNames?.has(tag) ? [allowedName(facetTagNames.get(tag)!, /\p{Cc}/gu, context)] : [];
  const rows = tags.map((tag) => [tag, conditions.get(tag) ?? -1, ...nameOf(tag)].join(' '));
  return [{ name: `${baseName}.mapbc`, chunks: [Buffer.from(`${[tags.length, ...rows].join('\n')}\n`)] }];
}

function writeUgrid({ mesh: given }: Dataset, name: string, layout: Layout | undefined, context: Context): OutputFile {
  const mesh = withPositiveCells(
    withoutUnusedPoints(asLinear({ mesh: given, ...noFields() }, context), context).mesh,
    context,
  );
  const isVolume = storedCellDim(mesh) === 3;
  if (isVolume && mesh.facets.kinds.length === 0)
    context.warn('no-markers', 'The mesh lists no facets, so the solver will find no boundary.');
  // Solvers expect the boundary to face the domain.
  const facing = isVolume ? { ...mesh, facets: turnedFacets(mesh, false) } : mesh;
  return printedFile(name, context, (out) =>
    printUgrid(layout ? new BinarySink(out, layout.littleEndian) : out, facing),
  );
}

/** Seven counts on a line, which a table of seven columns would follow with seven more. */
function resemblesText(bytes: Uint8Array): boolean {
  const [first, second = ''] = headWithoutComments(bytes, '#').split(/\s*[\r\n]\s*/, 2);
  return /^\d+(\s+\d+){6}$/.test(first) && /^[-+.\d]/.test(second) && second.split(/\s+/).length !== 7;
}

/** Text and the two plain layouts of doubles are written. All are read. */
export const UGRID_FORMATS = [undefined, ...LAYOUTS].map((layout, n): Format => {
  const name = layout ? `${layout.suffix}.ugrid` : 'ugrid';
  return {
    name,
    description: `UGRID, ${layout ? `binary, ${layout.littleEndian ? 'little' : 'big'}-endian` : 'text'}`,
    extensions: [`.${name}`],
    mediaType: layout ? 'application/octet-stream' : 'text/plain',
    lacks: [
      'facets',
      'cellTagNames',
      'edges',
      'edgeTagNames',
      'pointTags',
      'fields',
      'cellFields',
      ...TAG_GROUPS,
      ...VERTEX_LISTS,
      ...MARKS,
    ],
    holds: ({ mesh }) => (storedCellDim(mesh) === mesh.dim ? ['facets'] : []),
    sections: CONDITIONS.format,
    links: true,
    resembles: (bytes) => resemblesText(bytes) || layoutBySize(bytes) !== undefined,
    mayStart: (bytes) => /^\d|\0/.test(headWithoutComments(bytes, '#')),
    read: readUgrid,
    write:
      n > 2
        ? undefined
        : (dataset, baseName, context) => [
            writeUgrid(dataset, `${baseName}.${name}`, layout, context),
            ...conditionsFile(dataset.mesh, baseName, context),
          ],
  };
});
