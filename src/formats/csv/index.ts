import { createContext } from '../../runtime/context.js';
import { type Mesh, vertexCount } from '../../mesh/mesh.js';
import { type Columns, columnsOnMesh, columnsToCloud, isTextRestart, withCoordinates } from '../columns.js';
import type { Format } from '../format.js';
import { Scanner } from '../io/scanner.js';
import { headOf } from '../io/text.js';
import { MARKS, TAG_GROUPS, TAG_NAMES, VERTEX_LISTS } from '../losses.js';
import { storedDim, storedPoints } from '../parts.js';
import { isFlowState, restartAlone, restartColumns } from '../su2/columns.js';
import { readCsv } from './read.js';
import { writeCsv } from './write.js';

/** FreeFEM prints an array as its length, then five values a line. It has a value for each vertex or each cell. */
function readCountedArray(bytes: Uint8Array, mesh: Mesh): Columns | undefined {
  const scanner = new Scanner(bytes);
  const word = scanner.word();
  const count = [vertexCount(mesh), mesh.cells.kinds.length].find((each) => each > 0 && String(each) === word);
  if (!count || scanner.moreOnLine() || scanner.wordsOnLine() < 2) return undefined;
  const values = new Float64Array(count);
  scanner.reals(values, 0, count);
  if (!scanner.atEnd()) throw scanner.unexpected(`the end, after ${count} values`);
  return { names: [''], values };
}

/** Whether the first lines read as one. FreeFEM's arrays have rows of two lengths, so their count is left out. */
function isTable(bytes: Uint8Array): boolean {
  const lines = headOf(bytes)
    .replace(/^\s*\d+\s*\n/, '')
    .split(/[\r\n]+/);
  const head = lines.slice(0, Math.min(20, bytes.length > 16_384 ? lines.length - 1 : Infinity)).join('\n');
  try {
    return !head.includes('\0') && readCsv(Buffer.from(head), createContext()).values.length > 0;
  } catch {
    return false;
  }
}

export const CSV_FORMAT: Format = {
  name: 'csv',
  description: 'Table of points and nodal values',
  extensions: ['.csv', '.tsv', '.txt', '.dat', '.xy', '.xyz'],
  mediaType: 'text/csv',
  lacks: [
    'cells',
    'facets',
    'edges',
    'pointTags',
    'cellFields',
    ...TAG_NAMES,
    ...TAG_GROUPS,
    ...VERTEX_LISTS,
    ...MARKS,
  ],
  resembles: isTable,
  read({ bytes }, context) {
    const table = readCsv(bytes, context);
    return isTextRestart(table) ? restartAlone(table, 'text', context) : columnsToCloud(table, context);
  },
  readFields({ bytes }, mesh, context) {
    const table = readCountedArray(bytes, mesh) ?? readCsv(bytes, context);
    return { ...columnsOnMesh(table, mesh, context), ...(isTextRestart(table) && { restart: 'text' }) };
  },
  write(dataset, baseName, context) {
    const { mesh, fields, restart } = dataset;
    if (restart || isFlowState(fields)) return [writeCsv(baseName, restartColumns(dataset, context), true, context)];
    return [writeCsv(baseName, withCoordinates(storedPoints(mesh), storedDim(mesh), fields), false, context)];
  },
};
