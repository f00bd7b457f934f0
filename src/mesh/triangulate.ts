import type { Context } from '../runtime/context.js';
import { InputError, LimitError } from '../errors.js';
import { pickRows } from '../math/arrays.js';
import { Carving } from './carve.js';
import { placeOf } from './defects.js';
import { Delaunay } from './delaunay.js';
import { noElements } from './elements.js';
import { type Mesh, vertexCount } from './mesh.js';
import { cleanSegments } from './segments.js';
import { cellDimension, type Split, splitIntoSimplices } from './split.js';

export interface TriangulateOptions {
  /** A point inside each part to leave empty. */
  holes?: number[][];
  /** A point inside a part, and the tag for its cells. */
  regions?: number[][];
  /** By default `enclosed` where closed segments hold all the points, else `hull`. */
  domain?: 'hull' | 'enclosed';
}

/**
 * The constrained Delaunay triangulation of a mesh's points, whose numbers it keeps. The segments are the mesh's facets,
 * or its cells if those are lines.
 */
export function triangulate(mesh: Mesh, options: TriangulateOptions, context: Context): Split {
  checkPoints(mesh, context);
  const { points } = mesh;
  const lines = cellDimension(mesh) === 1 ? mesh.cells : mesh.facets;
  const given = splitIntoSimplices({ ...mesh, cells: noElements(), facets: lines });
  const delaunay = new Delaunay(points),
    { first } = delaunay;
  warnOfRepeats(mesh, delaunay, context);
  const segments = cleanSegments(points, given.facets, first, context);
  const hull = delaunay.through(segments);
  const carving = new Carving(points, hull, segments.ends);
  carving.peelSlivers();
  if (!carving.removed.includes(0))
    throw new InputError('collinear-points', 'The points all lie on one line, so there is no triangle to make.');
  carve(carving, options, mesh);

  const cells = new Int32Array(carving.removed.length).map((_, cell) => cell).filter((cell) => !carving.removed[cell]);
  const kept = carving.segmentsLeft(),
    parentFacet = pickRows(segments.origins, 1, kept);
  const split = {
    ...given,
    cells: pickRows(hull, 3, cells),
    cellTags: pickRows(carving.tags, 1, cells),
    facets: pickRows(segments.ends, 2, kept),
    facetTags: pickRows(given.facetTags, 1, parentFacet),
    parentFacet,
  };
  warnOfUnusedPoints(split, first, context);
  if (kept.length < segments.origins.length) {
    const example = segments.origins.find((_, segment) => kept[segment] !== segment);
    context.warn(
      'segments-dropped',
      `Segments in a hole or outside the domain (${segments.origins.length - kept.length}, such as segment ${example}) are left out.`,
    );
  }
  return split;
}

function checkPoints(mesh: Mesh, { limits }: Context): void {
  const count = vertexCount(mesh),
    limit = Math.min(limits.maxInputCells, limits.maxOutputCells);
  if (mesh.dim === 3) throw new InputError('not-planar', 'Only points that lie in one plane can be triangulated.');
  if (count < 3)
    throw new InputError('too-few-points', `A triangulation needs at least 3 points, but there are ${count}.`);
  if (2 * count - 5 > limit) {
    throw new LimitError(
      'too-many-cells',
      `Triangulating ${count} points would give up to ${2 * count - 5} cells; the limit is ${limit}.`,
    );
  }
}

function warnOfRepeats(mesh: Mesh, { first, tolerance }: Delaunay, context: Context): void {
  const repeats = first.reduce((count, v, own) => count + +(v !== own), 0);
  if (repeats === 0) return;
  const example = first.findIndex((v, own) => v !== own);
  context.warn(
    'duplicate-points',
    `Points ${tolerance > 0 ? `within ${tolerance.toPrecision(2)} of` : 'that repeat'} an earlier one ` +
      `(${repeats}, such as point ${example} on point ${first[example]} at ${placeOf(mesh, [example])}) ` +
      'belong to no cell. The earlier point and its values stand for them.',
  );
}

/** An option takes the place of the mesh's own holes or regions. */
function carve(carving: Carving, options: TriangulateOptions, mesh: Mesh): void {
  const { holes = mesh.holes ?? [], regions = mesh.regions ?? [], domain } = options;
  const source = (list: 'holes' | 'regions'): string => (options[list] ? `Option \`${list}\`` : `The mesh's ${list}`);
  const emptied = holes.map((point, k) => carving.partAround(point, `${source('holes')}: point ${k}`));
  regions.forEach(([x, y, tag], k) => {
    const subject = `${source('regions')}: point ${k}`;
    if ((tag | 0) !== tag)
      throw new InputError('invalid-option', `${subject} has the tag ${tag}, which is no 32-bit integer.`);
    for (const cell of carving.partAround([x, y], subject)) carving.tags[cell] = tag;
  });
  const remove = (cells: number[]): void => cells.forEach((cell) => (carving.removed[cell] = 1));
  emptied.forEach(remove);
  const outside = domain === 'hull' ? [] : carving.outside();
  if (domain === 'enclosed' || carving.verticesLeft(outside) === carving.verticesLeft()) remove(outside);
  if (carving.removed.includes(0)) return;
  throw new InputError(
    'empty-domain',
    `No triangle is left: ${holes.length > 0 ? 'each hole needs closed segments round it, and the domain some room beside them' : 'the segments enclose nothing'}.`,
  );
}

function warnOfUnusedPoints(split: Split, first: Int32Array, context: Context): void {
  const used = new Uint8Array(first.length);
  for (const v of split.cells) used[v] = 1;
  const unused = first.filter((v, own) => v === own && !used[v]);
  if (unused.length === 0) return;
  context.warn(
    'points-unused',
    `Points in a hole, outside the domain or within round-off of another (${unused.length}, such as point ${unused[0]} ` +
      `at ${placeOf(split, [unused[0]])}) belong to no cell.`,
  );
}
