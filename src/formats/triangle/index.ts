import type { Format } from '../format.js';
import { headWithoutComments } from '../io/text.js';
import { MARKS, VERTEX_LISTS } from '../losses.js';
import { EXTENSIONS, readTriangle } from './read.js';
import { holdsEdges, writeTriangle } from './write.js';

/** The header of a .node file, and a first vertex with as many numbers as that announces. */
function resemblesNodes(bytes: Uint8Array): boolean {
  const [first, second = ''] = headWithoutComments(bytes, '#').split(/\s*[\r\n]\s*/, 2);
  const header = /^[1-9]\d*\s+([23])\s+(\d+)\s+([01])$/.exec(first)?.slice(1);
  return (
    /^[01]\s/.test(second) && second.split(/\s+/).length === header?.reduce((sum, count) => sum + Number(count), 1)
  );
}

export const TRIANGLE_FORMAT: Format = {
  name: 'node',
  description: 'Triangle and TetGen: .node, .ele, and .poly or .face',
  extensions: EXTENSIONS,
  companions: EXTENSIONS,
  mediaType: 'text/plain',
  lacks: ['edges', 'edgeTagNames', 'edgeGroups', 'planeZ', ...VERTEX_LISTS, ...MARKS],
  holds: (dataset) => (holdsEdges(dataset) ? ['edges', 'edgeTagNames', 'edgeGroups'] : []),
  resembles: resemblesNodes,
  mayStart: (bytes) => /^\d/.test(headWithoutComments(bytes, '#')),
  read: readTriangle,
  write: writeTriangle,
};
