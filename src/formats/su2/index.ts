import type { Context } from '../../runtime/context.js';
import { InputError } from '../../errors.js';
import type { Dataset } from '../../mesh/mesh.js';
import { type Columns, columnsOnMesh, columnsToCloud, withCoordinates } from '../columns.js';
import { writeCsv } from '../csv/write.js';
import type { Format, OutputFile } from '../format.js';
import { headWithoutComments } from '../io/text.js';
import { MARKS } from '../losses.js';
import { printedFile } from '../printed-file.js';
import { asLinear } from '../reduce.js';
import { readSu2 } from './read.js';
import { isRestart, readRestart, writeRestart } from './restart.js';
import { writeSu2 } from './write.js';

/** SU2 reads a restart by position: the coordinates, then the fields in their order. */
function restartColumns(dataset: Dataset, context: Context): Columns {
  const { mesh, fields } = asLinear(dataset, context);
  if (fields.size === 0) throw new InputError('no-fields', 'there are no nodal fields to write as a restart');
  return withCoordinates(mesh.points, mesh.dim, fields);
}

const restartFiles = (dataset: Dataset, baseName: string, context: Context): OutputFile[] => [
  { name: `${baseName}.dat`, chunks: writeRestart(restartColumns(dataset, context), context) },
];

export const SU2_FORMATS: Format[] = [
  {
    name: 'su2',
    description: 'SU2 mesh; fields go to a binary restart beside it',
    extensions: ['.su2'],
    mediaType: 'text/plain',
    lacks: ['cellTags', 'cellTagNames', 'edges', 'edgeTagNames', 'pointTags', 'planeZ', 'cellFields', ...MARKS],
    recognises: (bytes) => /^(NDIME|NELEM|NPOIN|NMARK|[NI]ZONE)[ \t]*=/i.test(headWithoutComments(bytes, '%')),
    read: readSu2,
    write(given, baseName, context) {
      const dataset = asLinear(given, context);
      const mesh = printedFile(`${baseName}.su2`, context, writeSu2(dataset.mesh, context));
      return [mesh, ...(dataset.fields.size > 0 ? restartFiles(dataset, baseName, context) : [])];
    },
  },
  {
    name: 'su2-restart',
    description: 'SU2 restart, binary',
    extensions: ['.dat'],
    mediaType: 'application/octet-stream',
    fieldsOnly: true,
    lacks: ['cellFields'],
    recognises: isRestart,
    read: ({ bytes }, context) => columnsToCloud(readRestart(bytes, context), context),
    readFields: ({ bytes }, mesh, context) => columnsOnMesh(readRestart(bytes, context), mesh, context),
    write: restartFiles,
  },
  {
    name: 'su2-csv',
    description: 'SU2 restart, CSV',
    // These are read as any other table is.
    extensions: [],
    mediaType: 'text/csv',
    fieldsOnly: true,
    lacks: ['cellFields'],
    write: (dataset, baseName, context) => [writeCsv(baseName, restartColumns(dataset, context), true, context)],
  },
];
