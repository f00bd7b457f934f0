import type { Context } from '../../context.js';
import type { Elements } from '../../mesh/elements.js';
import { type Mesh, vertexCount } from '../../mesh/mesh.js';
import { Printer } from '../io/printer.js';
import { allowedName } from '../losses.js';
import { formatNote, type Note } from '../notes.js';
import { TYPE_OF_KIND } from '../vtk/grid.js';

/** A configuration file could not name a marker with one of these in it. */
const FORBIDDEN = /[\s\p{Cc}%=,;:(){}[\]]/gu;

export function writeSu2(mesh: Mesh, context: Context): Uint8Array[] {
  const { dim, points, cells } = mesh;
  const out = new Printer();
  out.line(`NDIME= ${dim}\nNELEM= ${cells.kinds.length}`);
  for (let e = 0; e < cells.kinds.length; e++) {
    printElement(out, cells, e);
    out.int(e);
    out.endRow();
  }
  out.line(`NPOIN= ${vertexCount(mesh)}`);
  for (let v = 0; v < vertexCount(mesh); v++) {
    out.reals(points, dim * v, dim);
    out.int(v);
    out.endRow();
  }
  printMarkers(out, mesh, context);
  return out.finish();
}

function printElement(out: Printer, { kinds, offsets, nodes }: Elements, e: number): void {
  out.int(TYPE_OF_KIND[kinds[e]]);
  out.ints(nodes, offsets[e], offsets[e + 1] - offsets[e], 0);
}

function printMarkers(out: Printer, { facets, facetTagNames }: Mesh, context: Context): void {
  const members = new Map([...new Set(facets.tags)].sort((a, b) => a - b).map((tag) => [tag, [] as number[]]));
  facets.tags.forEach((tag, e) => members.get(tag)?.push(e));
  if (members.size === 0)
    context.warn('no-markers', 'The mesh lists no facets, so SU2 will find no markers on its boundary.');
  const used = new Set([...members.keys()].filter((tag) => !facetTagNames?.has(tag)).map(String));
  const notes: Note[] = [];
  let needsNotes = false;
  out.line(`NMARK= ${members.size}`);
  for (const [place, [tag, elements]] of [...members].entries()) {
    const name = facetTagNames?.get(tag);
    let marker = name === undefined ? String(tag) : allowedName(name, FORBIDDEN, context);
    if (name !== undefined) {
      while (used.has(marker)) marker += `_${tag}`;
      used.add(marker);
      notes.push(['marker', marker, tag, name]);
    }
    needsNotes ||= tag !== place + 1 || (name !== undefined && (marker !== name || /^-?\d+$/.test(name)));
    out.line(`MARKER_TAG= ${marker}\nMARKER_ELEMS= ${elements.length}`);
    for (const e of elements) {
      printElement(out, facets, e);
      out.endRow();
    }
  }
  for (const note of needsNotes ? notes : []) out.line(`% ${formatNote(note)}`);
}
