import type { Context } from '../../runtime/context.js';
import { type Mesh, vertexCount } from '../../mesh/mesh.js';
import { counter, reals } from '../io/table.js';
import { nameMarkers } from '../markers.js';
import { formatNote } from '../notes.js';
import type { Print } from '../printed-file.js';
import { elementsBy, forEachRun, nodeColumns, selectElements } from '../parts.js';
import { TYPE_COLUMNS } from '../vtk/grid.js';
import { SU2 } from './zones.js';

/** A configuration file could not name a marker with one of these in it. */
const FORBIDDEN = /[\s\p{Cc}%=,;:(){}[\]]/gu;

export function writeSu2(mesh: Mesh, context: Context): Print {
  const { dim, points, cells, facets } = mesh;
  const members = elementsBy(facets.tags);
  if (members.size === 0)
    context.warn('no-markers', 'The mesh lists no facets, so SU2 will find no markers on its boundary.');
  const { markers, notes } = nameMarkers([...members.keys()], mesh.facetTagNames, FORBIDDEN, context);
  const sections = (mesh.sections ?? []).filter(({ format, text }) => format === SU2 && text !== '');
  // SU2 looks for these only until it has met the counts.
  const leading = sections.filter(({ name }) => name.endsWith('_OFFSET'));
  return (out) => {
    out.line([`NDIME= ${dim}`, ...leading.map(({ text }) => text), `NELEM= ${cells.kinds.length}`].join('\n'));
    forEachRun(cells, false, (first, count) =>
      out.table(count, [TYPE_COLUMNS[cells.kinds[first]], ...nodeColumns(cells, first, 0), counter(first)]),
    );
    out.line(`NPOIN= ${vertexCount(mesh)}`);
    out.table(vertexCount(mesh), [reals(points, dim), counter(0)]);
    out.line(`NMARK= ${members.size}`);
    [...members.values()].forEach((listed, place) => {
      out.line(`MARKER_TAG= ${markers[place]}\nMARKER_ELEMS= ${listed.length}`);
      const own = selectElements(facets, listed);
      forEachRun(own, false, (first, count) =>
        out.table(count, [TYPE_COLUMNS[own.kinds[first]], ...nodeColumns(own, first, 0)]),
      );
    });
    for (const section of sections) if (!leading.includes(section)) out.line(section.text);
    for (const note of notes) out.line(`% ${formatNote(note)}`);
  };
}
