import type { Context } from '../runtime/context.js';
import { InputError, LimitError } from '../errors.js';
import { type DefectSink, refusing } from './defects.js';
import { type Elements, hasQuadratic, simplexKind, uniformElements } from './elements.js';
import { cellDimOf, type CheckedMesh, type Dataset, type Fields, type Mesh, type SimplexMesh } from './mesh.js';
import type { Partners } from './partners.js';
import { cellDimension, fieldsOnSplit, type Split, splitIntoSimplices, warnOfSplit } from './split.js';
import { triangulate } from './triangulate.js';
import { validate } from './validate.js';

/** A dataset on valid simplices. Vertices keep their numbers; any that splitting added come after them. */
export interface Prepared {
  mesh: CheckedMesh;
  fields: Fields;
  cellFields: Fields;
  /** The user's cell of each simplex, where cells were split. */
  parentCell?: Int32Array;
  /** For each vertex that splitting added: the corners whose mean it is. */
  addedVertices: number[][];
  /** The user's cells, where some of them are quadratic. */
  quadraticCells?: Elements;
  /** The user's facet of each listed facet, or -1 where it was added. */
  facetOrigin: Int32Array;
}

export interface PrepareSettings {
  /** The caller puts split cells together again, which it can unless splitting adds a vertex. */
  rejoined?: boolean;
  /** The caller uses all the nodes of quadratic cells. */
  keepsOrder?: boolean;
  /** Faces on periodic sides are cut alike. */
  partners?: Partners;
}

/** Makes a dataset fit for the numerical core, or refuses it. The caller's arrays may be shared, but never changed. */
export function prepare(dataset: Dataset, context: Context, settings: PrepareSettings = {}): Prepared {
  if (cellDimension(dataset.mesh) === 1 && dataset.cellFields.size > 0) {
    throw new InputError(
      'no-cells',
      'The cell fields lie on lines, but this operation needs cells that fill the domain.',
    );
  }
  const given = dataset.mesh,
    simplices = simplicesOf(given, settings.partners, context);
  const hasCells = given.cells.kinds.length > 0 && cellDimension(given) > 1;
  if (hasCells) warnOfSplit(given, simplices, context, settings);
  const namedTags = [
    ...(given.facetTagNames?.keys() ?? []),
    ...(given.facetGroups ?? []).flatMap(({ tags }) => [...tags]),
  ];
  const { mesh, facetOrigin, split } = validate(
    simplices,
    namedTags,
    refusing(context),
    context,
    hasCells ? given : undefined,
  );
  // Cells round hanging nodes cannot be put together again.
  if (hasCells && split !== simplices) warnOfSplit(given, simplices, context, { ...settings, rejoined: false });
  return {
    mesh,
    ...fieldsOnSplit(dataset, split),
    parentCell: split.parentCell,
    addedVertices: split.addedVertices,
    facetOrigin,
    ...(hasCells && hasQuadratic(given.cells) && { quadraticCells: given.cells }),
  };
}

/** Cuts a mesh into simplices that conform, at its hanging nodes too. Refuses nothing. */
export function conformingSplit(mesh: Mesh, context: Context): Split {
  const split = splitIntoSimplices(mesh);
  if (split.cellDim !== mesh.dim) return split;
  const sink: DefectSink = {
    fault: () => undefined,
    mended: (code, _count, message) => code === 'hanging-nodes' && context.warn(code, message),
  };
  return validate(split, [], sink, context, mesh).split;
}

/** The members of a mesh that hold no number of a vertex or an element, and so fit any mesh of the same domain. */
const UNNUMBERED = [
  ...(['cellTagNames', 'facetTagNames', 'edgeTagNames'] as const),
  ...(['cellGroups', 'facetGroups', 'edgeGroups', 'planeZ'] as const),
];

/** The way back from simplices, with the names, the groups and the plane of the mesh that they came from. */
export function toMesh(simplices: SimplexMesh, like: Mesh): Mesh {
  const { dim, points } = simplices;
  const cellDim = cellDimOf(simplices);
  return {
    dim,
    points,
    cells: uniformElements(simplexKind(cellDim), simplices.cells, simplices.cellTags),
    facets: uniformElements(simplexKind(cellDim - 1), simplices.facets, simplices.facetTags),
    ...Object.fromEntries(UNNUMBERED.flatMap((member) => (like[member] === undefined ? [] : [[member, like[member]]]))),
  };
}

export function checkCellLimit(cells: number, subject: string, { limits }: Context): void {
  if (cells <= limits.maxInputCells) return;
  throw new LimitError('too-many-cells', `${subject} ${cells} cells; the limit is ${limits.maxInputCells}.`);
}

function simplicesOf(mesh: Mesh, partners: Partners | undefined, context: Context): Split {
  checkCellLimit(mesh.cells.kinds.length, 'The mesh has', context);
  if (mesh.cells.kinds.length === 0 || cellDimension(mesh) === 1) {
    if (mesh.dim === 2) return triangulate(mesh, {}, context);
    throw new InputError(
      'no-cells',
      'The mesh has no cells that fill a volume, and only points in a plane can be triangulated.',
    );
  }
  if (cellDimension(mesh) < mesh.dim) {
    throw new InputError(
      'surface-mesh',
      'The mesh is a curved surface. It can be inspected, scored and converted, but this operation needs a volume mesh, or meshes that all lie in one plane.',
    );
  }
  const split = splitIntoSimplices(mesh, partners);
  checkCellLimit(split.cellTags.length, 'Split into simplices, the mesh has', context);
  return split;
}
