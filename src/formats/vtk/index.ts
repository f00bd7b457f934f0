import type { Format } from '../format.js';
import { headOf } from '../io/text.js';
import { MARKS } from '../losses.js';
import { printedFile } from '../printed-file.js';
import { gridToDataset } from './from-grid.js';
import { readLegacy } from './read-legacy.js';
import { readVtu } from './read-vtu.js';
import { datasetToGrid } from './to-grid.js';
import { writeLegacy } from './write-legacy.js';
import { writeVtu } from './write-vtu.js';

const xml = (ascii: boolean): Format => ({
  name: ascii ? 'vtu-ascii' : 'vtu',
  description: `VTK XML unstructured grid, ${ascii ? 'text' : 'base64'}`,
  extensions: ['.vtu'],
  mediaType: 'model/vnd.vtu',
  lacks: MARKS,
  recognises: (bytes) => /^\s*</.test(headOf(bytes)) && /<(VTKFile|!DOCTYPE VTKFile)/.test(headOf(bytes)),
  read: ({ bytes }, context) => gridToDataset(readVtu(bytes, context), context),
  write(dataset, baseName, context) {
    const grid = datasetToGrid(dataset, context);
    return [printedFile(`${baseName}.vtu`, context, (out) => writeVtu(out, grid, ascii))];
  },
});

const legacy = (binary: boolean): Format => ({
  name: binary ? 'vtk-binary' : 'vtk',
  description: `Legacy VTK, ${binary ? 'binary' : 'text'}`,
  extensions: ['.vtk'],
  mediaType: binary ? 'application/octet-stream' : 'text/plain',
  lacks: MARKS,
  recognises: (bytes) => /^\s*#\s*vtk\s+DataFile/i.test(headOf(bytes)),
  read: ({ bytes }, context) => gridToDataset(readLegacy(bytes, context), context),
  write(dataset, baseName, context) {
    const grid = datasetToGrid(dataset, context);
    return [printedFile(`${baseName}.vtk`, context, (out) => writeLegacy(out, grid, binary))];
  },
});

export const VTK_FORMATS = [xml(false), xml(true), legacy(false), legacy(true)];
