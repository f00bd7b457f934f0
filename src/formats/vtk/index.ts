import type { Feature, Format } from '../format.js';
import { headOf } from '../io/text.js';
import { MARKS } from '../losses.js';
import { printedFile } from '../printed-file.js';
import { gridToDataset } from './from-grid.js';
import { joinPieces } from './pieces.js';
import { readLegacy } from './read-legacy.js';
import { readVtkXml } from './read-vtu.js';
import { datasetToGrid } from './to-grid.js';
import { writeLegacy } from './write-legacy.js';
import { writeVtu } from './write-vtu.js';

const LACKS: Feature[] = ['nodeSets', 'periodicLinks', ...MARKS];

const xml = (ascii: boolean): Format => ({
  name: ascii ? 'vtu-ascii' : 'vtu',
  description: `VTK XML unstructured grid, ${ascii ? 'text' : 'base64'}`,
  extensions: ['.vtu'],
  mediaType: 'model/vnd.vtu',
  lacks: LACKS,
  recognises: (bytes) => /^\s*</.test(headOf(bytes)) && /<(VTKFile|!DOCTYPE VTKFile)/.test(headOf(bytes)),
  read: (file, context) => gridToDataset(readVtkXml(file, context), context),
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
  lacks: LACKS,
  recognises: (bytes) => /^\s*#\s*vtk\s+DataFile/i.test(headOf(bytes)),
  read: ({ bytes }, context) => gridToDataset(joinPieces([readLegacy(bytes, context)], context), context),
  write(dataset, baseName, context) {
    const grid = datasetToGrid(dataset, context);
    return [printedFile(`${baseName}.vtk`, context, (out) => writeLegacy(out, grid, binary))];
  },
});

const readOnly = (name: string, description: string, links: boolean): Format => ({
  ...xml(false),
  name,
  description,
  extensions: [`.${name}`],
  links,
  write: undefined,
});

export const VTK_FORMATS = [
  ...[xml(false), xml(true), legacy(false), legacy(true)],
  readOnly('vtp', 'VTK XML polygonal data', false),
  readOnly('pvtu', 'VTK XML unstructured grid in pieces', true),
  readOnly('pvtp', 'VTK XML polygonal data in pieces', true),
];
