// A vertex that the cut adds to a curved wall lies on a chord. Left there, it would flatten the wall that is rebuilt.
import { buildBoundaryModel, Projector } from '../../geometry/boundary-model.js';
import { findFeatures } from '../../geometry/features.js';
import { elementHolding, elementsAroundVertices } from '../../mesh/adjacency.js';
import { cellFinder } from '../../mesh/edit.js';
import type { Blend } from '../../mesh/insert.js';
import { type CheckedMesh, type Mesh, vertexCount } from '../../mesh/mesh.js';
import { orientationOf } from '../../mesh/orient.js';
import { type BoundaryPlan, featureSettings } from '../classify.js';
import { VOLUME_KEPT } from './warp.js';

/** Moves the last vertices of `cut`, which are the `blends`, onto the smooth walls of the uncut mesh. */
export function moveOntoWalls(cut: Mesh, blends: Blend[], given: Mesh, uncut: CheckedMesh, plan: BoundaryPlan): void {
  const { dim, points } = cut,
    count = vertexCount(uncut);
  const features = findFeatures(uncut, featureSettings(given, plan));
  if (!features.facets.curved.includes(1) && !features.ridges.curved.includes(1)) return;
  const projector = new Projector(buildBoundaryModel(uncut, features)),
    cellsWith = cellFinder(cut);
  const [ridgesAround, facetsAround] = [
    elementsAroundVertices(features.ridges.nodes, 2, count),
    elementsAroundVertices(features.facets.nodes, dim, count),
  ];
  blends.forEach(({ vertices }, k) => {
    const edge = Int32Array.from(vertices),
      ridge = elementHolding(ridgesAround, features.ridges.nodes, 2, edge);
    const element = ridge >= 0 ? ridge : elementHolding(facetsAround, features.facets.nodes, dim, edge),
      { curved, entity } = ridge >= 0 ? features.ridges : features.facets;
    if (element < 0 || !curved[entity[element]]) return;
    const at = dim * (count + k),
      onChord = points.slice(at, at + dim);
    const cells = cellsWith([count + k]),
      before = cells.map((cell) => orientationOf(cut, cell));
    projector.project(ridge >= 0, element, points, at);
    if (cells.some((cell, i) => !(orientationOf(cut, cell) > VOLUME_KEPT * before[i]))) points.set(onChord, at);
  });
}
