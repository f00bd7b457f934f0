import type { Format } from '../format.js';
import { headWithoutComments } from '../io/text.js';
import { VERTEX_LISTS } from '../losses.js';
import { printedFile } from '../printed-file.js';
import { readMedit, readMeditFields } from './read.js';
import { isBinaryMedit } from './sections.js';
import { writeMeditMesh, writeMeditSolution } from './write.js';

const isTextMedit = (bytes: Uint8Array): boolean =>
  /^(MeshVersionFormatted|Dimension)\s/i.test(headWithoutComments(bytes, '#'));

export const MEDIT_FORMATS = [false, true].flatMap((binary): Format[] => {
  const [mesh, sol] = binary ? ['meshb', 'solb'] : ['mesh', 'sol'];
  const shared = {
    mediaType: binary ? 'application/octet-stream' : 'text/plain',
    recognises: binary ? isBinaryMedit : isTextMedit,
    read: readMedit,
    readFields: readMeditFields,
  };
  return [
    {
      ...shared,
      name: mesh,
      description: `Medit mesh, ${binary ? 'binary' : 'text'}; fields go to a .${sol} beside it`,
      extensions: [`.${mesh}`],
      lacks: VERTEX_LISTS,
      write: (dataset, baseName, context) => [
        printedFile(`${baseName}.${mesh}`, context, writeMeditMesh(dataset.mesh, binary, context)),
        ...(dataset.fields.size + dataset.cellFields.size > 0
          ? [printedFile(`${baseName}.${sol}`, context, writeMeditSolution(dataset, binary))]
          : []),
      ],
    },
    {
      ...shared,
      name: sol,
      description: `Medit solution, ${binary ? 'binary' : 'text'}`,
      extensions: [`.${sol}`],
      fieldsOnly: true,
      write: (dataset, baseName, context) => [
        printedFile(`${baseName}.${sol}`, context, writeMeditSolution(dataset, binary)),
      ],
    },
  ];
});
