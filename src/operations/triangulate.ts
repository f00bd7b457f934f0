import { type TArray, type TNumber, Type } from '@sinclair/typebox';
import { refusing } from '../mesh/defects.js';
import type { Mesh } from '../mesh/mesh.js';
import { toMesh } from '../mesh/prepare.js';
import { cellDimension } from '../mesh/split.js';
import { triangulate } from '../mesh/triangulate.js';
import { validate } from '../mesh/validate.js';
import { defineOperation } from './operation.js';

const rows = (length: number, description: string): TArray<TArray<TNumber>> =>
  Type.Array(Type.Array(Type.Number(), { minItems: length, maxItems: length }), { description });

export const triangulateOperation = defineOperation({
  name: 'triangulate',
  summary: 'Make a Delaunay mesh of 2D points, with the facets as segments',
  options: Type.Partial(
    Type.Object(
      {
        holes: rows(2, 'A point [x, y] inside each closed loop of segments that is to stay empty.'),
        regions: rows(
          3,
          '[x, y, tag]: the cells that the point reaches without crossing a segment get the tag. Default: 0.',
        ),
        domain: Type.Union([Type.Literal('hull'), Type.Literal('enclosed')], {
          description:
            'What to fill: the convex hull, or what the segments enclose. Default: enclosed if that holds all the points, else hull.',
        }),
      },
      { additionalProperties: false },
    ),
  ),
  details: Type.Object({}),
  run({ mesh: given, fields, cellFields }, options, context) {
    if (cellDimension(given) > 1 && given.cells.kinds.length > 0) {
      context.warn('cells-replaced', 'The cells that came with the points are replaced, and their tags are lost.');
    }
    if (cellFields.size > 0) context.warn('cell-fields-dropped', 'Cell fields are left out, as the cells are new.');
    const split = triangulate(given, options, context);
    const { mesh, facetOrigin } = validate(split, given.facetTagNames?.keys() ?? [], refusing(context));
    return { mesh: { ...toMesh(mesh, given), ...marksOf(given, facetOrigin) }, fields, details: {} };
  },
});

/** Points keep their numbers, and so their marks; those of segments pass to their parts. */
function marksOf(given: Mesh, facetOrigin: Int32Array): Partial<Mesh> {
  const { pointTags, pointGroups, nodeSets, periodicLinks, sections, corners, ridges, required } = given;
  const partsOf = (facets: Int32Array): Int32Array => {
    const marked = new Set(facets);
    return Int32Array.from(facetOrigin.keys()).filter((facet) => marked.has(facetOrigin[facet]));
  };
  return {
    pointTags,
    pointGroups,
    nodeSets,
    periodicLinks,
    sections,
    corners,
    ridges: ridges && partsOf(ridges),
    required: required && { vertices: required.vertices, facets: required.facets && partsOf(required.facets) },
  };
}
