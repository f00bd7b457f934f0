import type { Context } from '../../runtime/context.js';
import { type Mesh, vertexCount } from '../../mesh/mesh.js';
import { counter, reals } from '../io/table.js';
import { allowedName } from '../losses.js';
import { formatNote, type Note } from '../notes.js';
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
  const { markers, notes } = nameMarkers([...members.keys()], mesh, context);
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

/** A tag without a name goes by its number. Notes keep what the markers' names and order do not tell. */
function nameMarkers(tags: number[], { facetTagNames }: Mesh, context: Context): { markers: string[]; notes: Note[] } {
  const used = new Set(tags.filter((tag) => !facetTagNames?.has(tag)).map(String));
  const notes: Note[] = [];
  let needed = tags.some((tag, place) => tag !== place + 1);
  const markers = tags.map((tag) => {
    const name = facetTagNames?.get(tag);
    if (name === undefined) return String(tag);
    let marker = allowedName(name, FORBIDDEN, context);
    while (used.has(marker)) marker += `_${tag}`;
    used.add(marker);
    notes.push(['marker', marker, tag, name]);
    needed ||= marker !== name || /^-?\d+$/.test(name);
    return marker;
  });
  return { markers, notes: needed ? notes : [] };
}
