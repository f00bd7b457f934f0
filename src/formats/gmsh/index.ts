import type { Format } from '../format.js';
import { headWithoutComments } from '../io/text.js';
import { MARKS } from '../losses.js';
import { printedFile } from '../printed-file.js';
import { readGmsh, readGmshFields } from './read.js';
import { writeGmsh } from './write.js';

export const GMSH_FORMATS = ([4, 2] as const).flatMap((version) =>
  [false, true].map((binary): Format => ({
    name: `msh${version === 2 ? '2' : ''}${binary ? '-binary' : ''}`,
    description: `Gmsh ${version === 2 ? '2.2' : '4.1'}, ${binary ? 'binary' : 'text'}`,
    extensions: version === 2 ? ['.msh', '.msh2'] : ['.msh', '.msh4'],
    mediaType: binary ? 'application/octet-stream' : 'text/plain',
    lacks: ['nodeSets', ...MARKS],
    recognises: (bytes) => /^\$(MeshFormat|Comments|NOD)\s/i.test(headWithoutComments(bytes, '#')),
    read: readGmsh,
    readFields: readGmshFields,
    write: (dataset, baseName, context) => [
      printedFile(`${baseName}.msh`, context, writeGmsh(dataset, version, binary, context)),
    ],
  })),
);
