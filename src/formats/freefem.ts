import type { Context } from '../runtime/context.js';
import { InputError } from '../errors.js';
import { type Elements, simplexKind } from '../mesh/elements.js';
import { type Dataset, type Mesh, vertexCount } from '../mesh/mesh.js';
import { cellVolume } from '../mesh/simplex.js';
import { MeshDraft } from './draft.js';
import { type Format, type NamedBytes, noFields } from './format.js';
import { TeamScanner } from './io/team-scanner.js';
import { headWithoutComments } from './io/text.js';
import { MARKS, TAG_GROUPS, TAG_NAMES, VERTEX_LISTS } from './losses.js';
import { type Print, printedFile } from './printed-file.js';
import { storedCellDim } from './parts.js';
import { asSimplices, withoutUnusedPoints } from './reduce.js';
import { readTaggedElements, readTaggedPoints, writeTaggedElements, writeTaggedPoints } from './tagged-rows.js';

/** Nothing states the dimensions: the lengths of the first row of vertices and of cells show them. */
function readFreeFem({ bytes }: NamedBytes, context: Context): Dataset {
  const scanner = new TeamScanner(bytes, '#', context);
  const [vertices, cells, facets] = [scanner.count(3), scanner.count(4), scanner.count(3)];
  const draft = new MeshDraft();
  scanner.section = 'vertices';
  const dim = scanner.wordsOnLine() === 4 ? 3 : 2;
  readTaggedPoints(scanner, draft, dim, scanner.checkCount(vertices, dim + 1));
  scanner.section = 'cells';
  const cellDim = dim === 3 && scanner.wordsOnLine() === 5 ? 3 : 2;
  readTaggedElements(scanner, draft, simplexKind(cellDim), scanner.checkCount(cells, cellDim + 2));
  scanner.section = 'boundary';
  readTaggedElements(scanner, draft, simplexKind(cellDim - 1), scanner.checkCount(facets, cellDim + 1));
  if (!scanner.atEnd()) throw scanner.unexpected('the end (is a count on the first line too low?)');
  return { mesh: draft.finish(context), ...noFields() };
}

function writeFreeFem(dataset: Dataset, context: Context): Print {
  const { mesh } = withoutUnusedPoints(asSimplices(dataset, context), context);
  if (mesh.cells.kinds.length === 0)
    throw new InputError('no-cells', 'a FreeFEM mesh needs cells; triangulate the points first');
  const cells = positiveCells(mesh, context);
  return (out) => {
    out.line(`${vertexCount(mesh)} ${cells.kinds.length} ${mesh.facets.kinds.length}`);
    writeTaggedPoints(out, mesh, mesh.dim);
    writeTaggedElements(out, cells, simplexKind(storedCellDim(mesh)));
    writeTaggedElements(out, mesh.facets, simplexKind(storedCellDim(mesh) - 1));
  };
}

/** FreeFEM stops at a cell of negative size. */
function positiveCells(mesh: Mesh, context: Context): Elements {
  const { dim, points, cells } = mesh;
  if (storedCellDim(mesh) < dim) return cells;
  const nodes = cells.nodes.slice();
  let turned = 0;
  for (let cell = 0; cell < cells.kinds.length; cell++) {
    if (cellVolume(dim, points, nodes, cell) >= 0) continue;
    nodes.subarray((dim + 1) * cell, (dim + 1) * cell + 2).reverse();
    turned++;
  }
  if (turned > 0) context.warn('cells-turned', `${turned} cells were turned over, since FreeFEM needs them positive.`);
  return { ...cells, nodes };
}

/** Three counts, then a vertex and its label. The second count tells it from the header of a .ele file. */
function resemblesFreeFem(bytes: Uint8Array): boolean {
  const [first, second = ''] = headWithoutComments(bytes, '#').split(/\s*[\r\n]\s*/, 2);
  const counts = /^(\d+)\s+([1-9]\d*)\s+\d+$/.exec(first);
  return counts !== null && Number(counts[1]) >= 3 && /^(\S+\s+){2,3}[+-]?\d+$/.test(second);
}

export const FREEFEM_FORMAT: Format = {
  name: 'freefem',
  description: 'FreeFEM mesh',
  extensions: ['.msh'],
  mediaType: 'text/plain',
  lacks: ['edges', 'planeZ', 'fields', 'cellFields', ...TAG_NAMES, ...TAG_GROUPS, ...VERTEX_LISTS, ...MARKS],
  resembles: resemblesFreeFem,
  read: readFreeFem,
  write: (dataset, baseName, context) => [printedFile(`${baseName}.msh`, context, writeFreeFem(dataset, context))],
};
