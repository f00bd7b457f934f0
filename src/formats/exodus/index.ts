import type { Format } from '../format.js';
import { isHdf5 } from '../hdf5/file.js';
import { MARKS, pointTagsOfGroups } from '../losses.js';
import { isClassicNetcdf } from '../netcdf/read.js';
import { printedFile } from '../printed-file.js';
import { readExodus } from './read.js';
import { writeExodus } from './write.js';

export const EXODUS_FORMAT: Format = {
  name: 'exodus',
  description: 'Exodus II',
  extensions: ['.exo', '.e', '.ex2', '.exii', '.g', '.gen'],
  mediaType: 'application/octet-stream',
  lacks: ['edges', 'edgeTagNames', 'edgeGroups', 'cellGroups', 'pointTags', 'periodicLinks', ...MARKS],
  holds: pointTagsOfGroups,
  recognises: (bytes) => isClassicNetcdf(bytes) || isHdf5(bytes),
  read: readExodus,
  write: (dataset, baseName, context) => [printedFile(`${baseName}.exo`, context, writeExodus(dataset, context))],
};
