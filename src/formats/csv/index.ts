import { createContext } from '../../context.js';
import { type Mesh, vertexCount } from '../../mesh/mesh.js';
import { type Columns, columnsOnMesh, columnsToCloud, withCoordinates } from '../columns.js';
import { storedDim, storedPoints } from '../draft.js';
import type { Format } from '../format.js';
import { Scanner } from '../io/scanner.js';
import { MARKS, TAG_NAMES } from '../losses.js';
import { findLayout } from './layout.js';
import { readCsv } from './read.js';
import { writeCsv } from './write.js';

/** FreeFEM prints an array as its length, then five values a line. */
function readCountedArray(bytes: Uint8Array, mesh: Mesh): Columns | undefined {
  const scanner = new Scanner(bytes);
  const count = vertexCount(mesh);
  if (scanner.word() !== String(count) || scanner.moreOnLine() || scanner.wordsOnLine() < 2) return undefined;
  const values = new Float64Array(count);
  scanner.reals(values, 0, count);
  if (!scanner.atEnd()) throw scanner.unexpected(`the end, after ${count} values`);
  return { names: [''], values };
}

function isTable(bytes: Uint8Array): boolean {
  const head = bytes.subarray(0, 1 << 16);
  return !head.includes(0) && findLayout(head, createContext()) !== undefined;
}

export const CSV_FORMAT: Format = {
  name: 'csv',
  description: 'Table of points and nodal values',
  extensions: ['.csv', '.tsv', '.txt', '.dat', '.xy', '.xyz'],
  mediaType: 'text/csv',
  lacks: ['cells', 'facets', 'edges', 'pointTags', 'cellFields', ...TAG_NAMES, ...MARKS],
  resembles: isTable,
  read: ({ bytes }, context) => columnsToCloud(readCsv(bytes, context), context),
  readFields: ({ bytes }, mesh, context) =>
    columnsOnMesh(readCountedArray(bytes, mesh) ?? readCsv(bytes, context), mesh, context),
  write: ({ mesh, fields }, baseName, context) => [
    {
      name: `${baseName}.csv`,
      chunks: writeCsv(withCoordinates(storedPoints(mesh), storedDim(mesh), fields), false, context),
    },
  ],
};
