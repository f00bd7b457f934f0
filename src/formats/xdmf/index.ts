import type { Format } from '../format.js';
import { headOf } from '../io/text.js';
import { MARKS, VERTEX_LISTS } from '../losses.js';
import { readXdmf } from './read.js';
import { writeXdmf } from './write.js';

export const XDMF_FORMAT: Format = {
  name: 'xdmf',
  description: 'XDMF, with its numbers in an HDF5 file beside it',
  extensions: ['.xdmf', '.xmf'],
  mediaType: 'application/xml',
  lacks: [...VERTEX_LISTS, ...MARKS],
  links: true,
  recognises: (bytes) => /^\s*</.test(headOf(bytes)) && /<(!DOCTYPE\s+)?Xdmf\b/.test(headOf(bytes)),
  read: readXdmf,
  write: writeXdmf,
};
