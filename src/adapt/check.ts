// The last check of a result. A failure here is our fault, so it is no InputError, and no file is written.
import type { ClassifiedMesh } from '../geometry/classified-mesh.js';
import { pickRows } from '../math/arrays.js';
import { describeCrossing, findCrossings } from '../mesh/crossing.js';
import { placeOf } from '../mesh/defects.js';
import { allOfKind, ELEMENT_KINDS, simplexKind } from '../mesh/elements.js';
import type { Mesh } from '../mesh/mesh.js';
import { orientationOf } from '../mesh/orient.js';
import { cellOrientation } from '../mesh/orientation.js';
import { SideCount } from '../mesh/side-count.js';
import { cornerNodes } from '../mesh/sides.js';
import { facetSize } from '../mesh/simplex.js';
import { cellDimension, splitIntoSimplices } from '../mesh/split.js';
import { boundaryOf, validate } from '../mesh/validate.js';
import type { Context } from '../runtime/context.js';

function fail(problem: string): never {
  throw new Error(`Remeshing made an invalid mesh, so there is no result. This is a bug. ${problem}`);
}

/**
 * Throws unless the points are finite, each cell is positive, each side has two cells or is a listed facet, and no walls
 * were made to cross. Positive cells within a closed boundary that does not cross itself cannot overlap.
 */
export function checkResult(mesh: Mesh, { mesh: input, curved }: ClassifiedMesh, context: Context): void {
  checkPoints(mesh);
  if (cellDimension(mesh) < mesh.dim) return checkSurface(mesh);
  checkOrientation(mesh);
  const sides = new SideCount(mesh);
  if (!sides.balanced) explainSides(mesh);
  // Only a smooth boundary leaves the input's facets.
  if (!curved) return;
  const walls = { ...mesh, facets: pickRows(sides.facets, mesh.dim, sides.boundary()) };
  const [crossing] = findCrossings(walls, 1);
  if (!crossing) return;
  const given = boundaryOf(input),
    [old] = findCrossings(given, 1);
  if (!old) fail(`Two walls cross: ${describeCrossing(walls, crossing)}.`);
  context.warn('walls-cross', `Walls cross in the result, as they do in the input: ${describeCrossing(given, old)}.`);
}

function checkPoints({ dim, points }: Mesh): void {
  for (let at = 0; at < points.length; at++) {
    if (!Number.isFinite(points[at])) fail(`Vertex ${Math.floor(at / dim)} has the coordinate ${points[at]}.`);
  }
}

function checkOrientation(mesh: Mesh): void {
  const { kinds } = mesh.cells;
  for (let cell = 0; cell < kinds.length; cell++) {
    if (orientationOf(mesh, cell) > 0) continue;
    const place = placeOf(mesh, cornerNodes(mesh.cells, cell));
    fail(`Cell ${cell}, a ${ELEMENT_KINDS[kinds[cell]].name} near ${place}, is flat or inverted.`);
  }
  if (allOfKind(mesh.cells, simplexKind(mesh.dim))) return;
  // A twisted cell can have a positive volume, but no split into positive simplices.
  const { dim, points, cells, cellTags, parentCell } = splitIntoSimplices(mesh);
  const folded = cellTags.findIndex((_, simplex) => !(cellOrientation(dim, points, cells, simplex) > 0));
  if (folded < 0) return;
  const cell = parentCell?.[folded] ?? folded;
  fail(`Cell ${cell}, near ${placeOf(mesh, cornerNodes(mesh.cells, cell))}, is folded over itself.`);
}

/** A surface may be open, and may branch. */
function checkSurface(mesh: Mesh): void {
  const { points, cells } = splitIntoSimplices(mesh);
  for (let cell = 0; 3 * cell < cells.length; cell++) {
    if (facetSize(3, points, cells, cell) > 0) continue;
    fail(`The triangle near ${placeOf(mesh, cells.subarray(3 * cell, 3 * cell + 3))} has no area.`);
  }
}

/** The count cannot say where sides fail to match; the slower validation of inputs can. */
function explainSides(mesh: Mesh): never {
  const checked = validate(splitIntoSimplices(mesh), [], { fault: (_, message) => fail(message()), mended: () => {} });
  const added = checked.facetOrigin.indexOf(-1);
  if (added < 0) fail('The sides of its cells do not match each other or its facets.');
  const side = checked.mesh.facets.subarray(mesh.dim * added, mesh.dim * (added + 1));
  fail(`It is not closed: the side near ${placeOf(checked.mesh, side)} has one cell, but is no listed facet.`);
}
