// Wavefront OBJ: a statement on each line. Points, faces and their groups are the mesh; the rest is for drawing.
import { KIND } from '../../mesh/elements.js';
import { type Dataset, vertexCount } from '../../mesh/mesh.js';
import { distinctTags } from '../../mesh/sizes.js';
import type { Context } from '../../runtime/context.js';
import { notAMesh } from '../check.js';
import { MeshDraft } from '../draft.js';
import { type Format, type NamedBytes, noFields } from '../format.js';
import { withRoom } from '../io/growable.js';
import { Scanner } from '../io/scanner.js';
import { decodeText, headWithoutComments, quoteAll } from '../io/text.js';
import { nameMarkers, numberMarkers } from '../markers.js';
import { formatNote, readNotes } from '../notes.js';
import { forEachRun, nodeColumns, pointColumns } from '../parts.js';
import { addPolygon } from '../polygons.js';
import { type Print, printedFile } from '../printed-file.js';
import { asSurface, facetsOfVolume, SURFACES_LACK } from './as-surface.js';

/** What may label the faces. The first that tells some of them apart is taken. */
const LABELS = ['g', 'o', 'usemtl'];
const SKIPPED_QUIETLY = ['vn', 's', 'mtllib'];
const [SPACE, MINUS, SLASH, ZERO, BACKSLASH] = [32, 45, 47, 48, 92];

class ObjReader {
  private readonly draft = new MeshDraft();
  private points = new Float64Array(0);
  private count = 0;
  /** The labels that hold in each stretch of the file. An element is first tagged with its stretch. */
  private readonly stretches = [LABELS.map(() => '')];
  private readonly skipped = new Set<string>();
  private readonly corners: number[] = [];
  private readonly scanner: Scanner;
  private readonly context: Context;

  constructor(bytes: Uint8Array, context: Context) {
    [this.scanner, this.context] = [new Scanner(bytes, '#'), context];
  }

  read(): Dataset {
    const { scanner, draft, context } = this;
    const { bytes } = scanner;
    while (!scanner.atEnd()) {
      const keyword =
        bytes[scanner.at + 1] <= SPACE ? String.fromCharCode(bytes[scanner.at++] | 32) : scanner.word().toLowerCase();
      if (keyword === 'v') this.readPoint();
      else if (keyword === 'f') addPolygon(draft, this.readCorners(3), this.stretches.length - 1, context);
      else if (keyword === 'l') this.addLines(this.readCorners(2));
      else if (LABELS.includes(keyword)) {
        const label = decodeText(scanner.restOfLine(), context).replace(/\s#.*/s, '').trim();
        this.stretches.push(this.stretches.at(-1)!.with(LABELS.indexOf(keyword), label === 'default' ? '' : label));
        continue;
      } else if (/^[a-z]\w*$/.test(keyword)) this.skipped.add(keyword);
      else throw this.count > 0 ? scanner.error('a line must start with a keyword, such as v or f') : notAMesh(bytes);
      scanner.skipLine();
    }
    if (this.count === 0) throw notAMesh(bytes);
    const unused = [...this.skipped].filter((keyword) => !SKIPPED_QUIETLY.includes(keyword));
    if (unused.length > 0) context.warn('not-read', `These OBJ statements are not used: ${quoteAll(unused)}.`);
    for (const dim of [1, 2]) this.tag(dim);
    draft.points = this.points.slice(0, 3 * this.count);
    return { mesh: draft.finish(context, true), ...noFields() };
  }

  private readPoint(): void {
    const { scanner } = this;
    this.draft.points = this.points = withRoom(this.points, 3 * ++this.count);
    for (let axis = 0; axis < 3; axis++) {
      if (scanner.moreOnLine()) scanner.reals(this.points, 3 * this.count - 3 + axis, 1);
      // meshio writes plane meshes without z.
      else if (axis < 2 || scanner.at === scanner.bytes.length) throw scanner.unexpected('a coordinate');
    }
    if (scanner.moreOnLine()) this.skipped.add('colours or weights of points');
  }

  /** Each is a point's number, from 1 or backward from the latest, and perhaps those of a texture and a normal. */
  private readCorners(least: number): number[] {
    const { scanner, corners, count } = this;
    const { bytes } = scanner;
    let used = 0;
    while (scanner.moreOnLine()) {
      if (scanner.peek() === BACKSLASH) {
        scanner.skipLine();
        continue;
      }
      const first = scanner.at + (bytes[scanner.at] === MINUS ? 1 : 0);
      let at = first,
        number = 0;
      while ((bytes[at] - ZERO) >>> 0 <= 9 && at < bytes.length) number = 10 * number + bytes[at++] - ZERO;
      if (at === first || (bytes[at] > SPACE && bytes[at] !== SLASH)) throw scanner.unexpected("a point's number");
      if (number < 1 || number > count)
        throw scanner.error(`there is no point ${number}; ${count} are listed so far`, 'index-out-of-range');
      corners[used++] = first > scanner.at ? count - number : number - 1;
      while (bytes[at] > SPACE) at++;
      scanner.at = at;
    }
    if (used < least) throw scanner.atEnd() ? scanner.cutOff('a corner') : scanner.error(`it has only ${used} corners`);
    if (corners.length !== used) corners.length = used;
    return corners;
  }

  private addLines(corners: number[]): void {
    const lines = this.draft.lists[1];
    for (let k = 0; k + 1 < corners.length; k++) {
      const at = lines.add(KIND.line, this.stretches.length - 1);
      lines.nodes.set(corners.slice(k, k + 2), at);
    }
  }

  private tag(dim: number): void {
    const { tags, count } = this.draft.lists[dim];
    const used = new Set(distinctTags(tags.subarray(0, count)));
    const choices = LABELS.map((_, n) => this.stretches.map((labels, stretch) => (used.has(stretch) ? labels[n] : '')));
    const chosen =
      choices.find((labels) => new Set([...used].map((stretch) => labels[stretch])).size > 1) ?? choices[0];
    numberMarkers(this.draft, dim, chosen, dim === 2 ? readNotes(this.scanner.bytes) : []);
  }
}

function writeObj({ mesh: given }: Dataset, context: Context): Print {
  const { mesh } = asSurface({ mesh: given, ...noFields() }, context);
  const { cells } = mesh;
  // In the order in which a reader meets them.
  const tags = [...new Set(cells.tags.filter((tag, cell) => tag !== cells.tags[cell - 1]))];
  const { markers, notes } = nameMarkers(tags, mesh.cellTagNames, /[\s\p{Cc}#]|^default$/gu, context);
  const markerOf = new Map(tags.map((tag, n) => [tag, markers[n]]));
  return (out) => {
    out.prefixedTable('v ', vertexCount(mesh), pointColumns(mesh, 3));
    forEachRun(cells, true, (first, count) => {
      if (cells.tags[first] !== cells.tags[first - 1]) out.line(`g ${markerOf.get(cells.tags[first])}`);
      out.prefixedTable('f ', count, nodeColumns(cells, first, 1));
    });
    for (const note of notes) out.line(`# ${formatNote(note)}`);
  };
}

export const OBJ_FORMAT: Format = {
  name: 'obj',
  description: 'Wavefront OBJ surface',
  extensions: ['.obj'],
  mediaType: 'model/obj',
  lacks: ['pointTags', 'fields', 'cellFields', ...SURFACES_LACK],
  holds: facetsOfVolume,
  resembles: (bytes) => /^((mtllib|usemtl|[ogs])\b.*\s+){0,8}v\s+[-+.\d]/i.test(headWithoutComments(bytes, '#')),
  read: ({ bytes }: NamedBytes, context) => new ObjReader(bytes, context).read(),
  write: (dataset, baseName, context) => [printedFile(`${baseName}.obj`, context, writeObj(dataset, context))],
};
