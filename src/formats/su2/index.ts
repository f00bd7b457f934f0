import type { Context } from '../../runtime/context.js';
import { columnsOnMesh } from '../columns.js';
import { writeCsv } from '../csv/write.js';
import type { Format, OutputFile, RestartForm, StoredDataset } from '../format.js';
import { headWithoutComments } from '../io/text.js';
import { MARKS, TAG_GROUPS, VERTEX_LISTS } from '../losses.js';
import { printedFile } from '../printed-file.js';
import { forSu2, restartAlone, restartColumns } from './columns.js';
import { readSu2 } from './read.js';
import { isRestart, readRestart, writeRestart } from './restart.js';
import { writeSu2 } from './write.js';
import { hasZones, SU2, zonesOf } from './zones.js';

function restartFile(dataset: StoredDataset, form: RestartForm, baseName: string, context: Context): OutputFile {
  const columns = restartColumns(dataset, context);
  if (form === 'text') return writeCsv(baseName, columns, true, context);
  return { name: `${baseName}.dat`, chunks: writeRestart(columns, context) };
}

function writeFiles(given: StoredDataset, baseName: string, context: Context): OutputFile[] {
  const dataset = forSu2(given, context);
  const zones = zonesOf(dataset, context);
  const prints = zones.map(({ mesh }) => writeSu2(mesh, context));
  const mesh = printedFile(`${baseName}.su2`, context, (out) => {
    if (zones.length > 1) out.line(`NZONE= ${zones.length}`);
    prints.forEach((print, zone) => {
      if (zones.length > 1) out.line(`IZONE= ${zone + 1}`);
      print(out);
    });
  });
  const restarts = (dataset.fields.size > 0 ? zones : []).map((zone, n) =>
    restartFile(zone, given.restart ?? 'binary', zones.length > 1 ? `${baseName}_${n}` : baseName, context),
  );
  return [mesh, ...restarts];
}

const formOf = (bytes: Uint8Array): RestartForm => (isRestart(bytes) ? 'binary' : 'text');

export const SU2_FORMATS: Format[] = [
  {
    name: 'su2',
    description: 'SU2 mesh; fields go to a restart beside it',
    extensions: ['.su2'],
    mediaType: 'text/plain',
    lacks: [
      'cellTags',
      'cellTagNames',
      'edges',
      'edgeTagNames',
      'pointTags',
      'planeZ',
      'cellFields',
      ...TAG_GROUPS,
      ...VERTEX_LISTS,
      ...MARKS,
    ],
    holds: ({ mesh }) => (hasZones(mesh) ? ['cellTags'] : []),
    sections: SU2,
    recognises: (bytes) =>
      /^(NDIME|NELEM|NPOIN|NMARK|[NI]ZONE|AO[AS]_OFFSET)[ \t]*=/i.test(headWithoutComments(bytes, '%')),
    read: readSu2,
    write: writeFiles,
  },
  {
    name: 'su2-restart',
    description: 'SU2 restart, binary',
    extensions: ['.dat'],
    mediaType: 'application/octet-stream',
    fieldsOnly: true,
    lacks: ['cellFields'],
    recognises: isRestart,
    read: ({ bytes }, context) => restartAlone(readRestart(bytes, context), formOf(bytes), context),
    readFields: ({ bytes }, mesh, context) => ({
      ...columnsOnMesh(readRestart(bytes, context), mesh, context),
      restart: formOf(bytes),
    }),
    write: (dataset, baseName, context) => [restartFile(dataset, 'binary', baseName, context)],
  },
  {
    name: 'su2-csv',
    description: 'SU2 restart, CSV',
    // These are read as any other table is.
    extensions: [],
    mediaType: 'text/csv',
    fieldsOnly: true,
    lacks: ['cellFields'],
    write: (dataset, baseName, context) => [restartFile(dataset, 'text', baseName, context)],
  },
];
