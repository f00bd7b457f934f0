// Which tags the cut gives to cells and facets, and what becomes of the regions that were there.
import { cellFinder, concatElements, withElements } from '../../mesh/edit.js';
import { type Elements, simplexKind, uniformElements } from '../../mesh/elements.js';
import type { Dataset, Mesh, TagGroup } from '../../mesh/mesh.js';
import { cornerNodes, keyOf, sidesOfCell } from '../../mesh/sides.js';
import { distinctTags } from '../../mesh/sizes.js';
import { type TagName, tagsNamed } from '../../mesh/tags.js';
import type { Context } from '../../runtime/context.js';

export interface SideTags {
  below: number;
  above: number;
}

export interface CutTags extends SideTags {
  cut: number;
  /** Regions with tags of their own. One with the same tag on both sides is not cut. */
  regions: ({ cellTag: TagName } & SideTags)[];
}

/** The cell field that keeps the tags of regions that the cut tags alike. */
export const OLD_REGION = 'oldRegion';

export type SidesOf = (cellTag: number) => SideTags;

/** A tag that an earlier cut gave stands for the region that it was given to. */
export function sidesByRegion(mesh: Mesh, tags: CutTags, frozenRegions: TagName[]): SidesOf {
  const present = new Set(mesh.cells.tags),
    sides = new Map<number, SideTags>();
  const named = (option: string, names: TagName[]): number[] =>
    tagsNamed(option, names, mesh.cells.tags, mesh.cellTagNames, mesh.cellGroups);
  for (const region of tags.regions) for (const tag of [region.below, region.above]) sides.set(tag, region);
  for (const region of tags.regions) {
    const wasCut =
      typeof region.cellTag === 'number' &&
      !present.has(region.cellTag) &&
      (present.has(region.below) || present.has(region.above));
    if (!wasCut) for (const tag of named('levelSetRegions', [region.cellTag])) sides.set(tag, region);
  }
  for (const tag of named('frozenRegions', frozenRegions)) sides.set(tag, { below: tag, above: tag });
  return (tag) => sides.get(tag) ?? tags;
}

/**
 * Tags the cells, of which `isBelow` marks some, and lists the cut. A border between regions that no longer differ in
 * their tags is listed too, so that it stays.
 */
export function tagSides(
  dataset: Dataset,
  isBelow: Uint8Array,
  isOnLevel: (v: number) => boolean,
  { cut, sidesOf, facesAbove }: { cut: number; sidesOf: SidesOf; facesAbove: boolean },
  context: Context,
): Dataset {
  const { mesh } = dataset,
    old = mesh.cells.tags;
  const tags = old.map((tag, cell) => sidesOf(tag)[isBelow[cell] ? 'below' : 'above']);
  const regions = distinctTags(old),
    shared = regions.filter((tag) => regions.some((other) => other !== tag && sidesOf(other) === sidesOf(tag)));
  const onBorder = borderVertices(mesh, shared),
    cellsWith = cellFinder(mesh);
  const listed = new Set(Array.from(mesh.facets.tags, (_, f) => keyOf(cornerNodes(mesh.facets, f))));
  const borderTag = Math.max(cut, ...distinctTags(mesh.facets.tags), ...(mesh.facetTagNames?.keys() ?? [])) + 1;
  const [nodes, facetTags]: number[][] = [[], []];
  const isMarked = (v: number): boolean => isOnLevel(v) || onBorder[v] === 1;
  for (let cell = 0; cell < old.length; cell++) {
    let marks = 0;
    for (let at = mesh.cells.offsets[cell]; at < mesh.cells.offsets[cell + 1]; at++)
      marks += +isMarked(mesh.cells.nodes[at]);
    for (const side of marks >= mesh.dim ? sidesOfCell(mesh.cells, cell) : []) {
      const other =
        side.length === mesh.dim && side.every(isMarked) ? cellsWith(side).find((each) => each !== cell) : undefined;
      if (other === undefined || sidesOf(old[cell]) !== sidesOf(old[other])) continue;
      const isBorder = old[cell] !== old[other];
      const isListedHere = isBorder ? cell < other : tags[cell] !== tags[other] && (isBelow[cell] === 1) === facesAbove;
      if (!isListedHere || listed.has(keyOf(side))) continue;
      nodes.push(...side);
      facetTags.push(isBorder ? borderTag : cut);
    }
  }
  const added = uniformElements(simplexKind(mesh.dim - 1), Int32Array.from(nodes), Int32Array.from(facetTags));
  const tagged = withElements(
    mesh,
    'facets',
    concatElements(mesh.facets, added),
    mesh.facets.tags.map((_, f) => f),
  );
  const cellFields = new Map(dataset.cellFields);
  if (shared.length > 0 && !cellFields.has(OLD_REGION)) {
    cellFields.set(OLD_REGION, { width: 1, tensor: false, integer: true, values: Float64Array.from(old) });
    context.warn(
      'regions-retagged',
      `The regions ${shared.join(', ')} all get the tags of the two sides. Their borders stay as facets, and their old ` +
        `tags in the cell field "${OLD_REGION}". Option \`levelSetRegions\` gives each region tags of its own.`,
    );
  }
  const cells: Elements = { ...mesh.cells, tags };
  return { ...dataset, cellFields, mesh: { ...tagged, cells, ...renamedRegions(mesh, regions, shared, sidesOf) } };
}

/** Marks the vertices where two of these regions meet. */
function borderVertices({ cells, points, dim }: Mesh, regions: number[]): Uint8Array {
  const marks = new Uint8Array(points.length / dim),
    seen = new Map<number, number>();
  for (let cell = 0; cell < cells.tags.length && regions.length > 0; cell++) {
    for (const v of cornerNodes(cells, cell)) {
      if ((seen.get(v) ?? cells.tags[cell]) !== cells.tags[cell]) marks[v] = 1;
      seen.set(v, cells.tags[cell]);
    }
  }
  return marks;
}

/** A region's name passes to the group of its two sides, unless it shares those with another region. */
function renamedRegions(
  { cellTagNames, cellGroups = [] }: Mesh,
  regions: number[],
  shared: number[],
  sidesOf: SidesOf,
): Pick<Mesh, 'cellTagNames' | 'cellGroups'> {
  const sides = (tag: number): number[] => [sidesOf(tag).below, sidesOf(tag).above];
  const keepsName = (tag: number): boolean => !shared.includes(tag) && sides(tag).includes(tag);
  const names = [...(cellTagNames ?? [])];
  const fromNames = names
    .filter(
      ([tag, name]) => regions.includes(tag) && !keepsName(tag) && !cellGroups.some((group) => group.name === name),
    )
    .map(([tag, name]): TagGroup => ({ name, number: tag, tags: Int32Array.of(tag) }));
  const groups = [...cellGroups, ...fromNames].flatMap((group) => {
    const own = [...group.tags].filter((tag) => regions.includes(tag)),
      tags = new Set(own.flatMap(sides));
    const isWhole = regions.every((tag) => own.includes(tag) || !sides(tag).some((side) => tags.has(side)));
    return isWhole ? [{ ...group, tags: Int32Array.from(tags).sort() }] : [];
  });
  const kept = names.filter(([tag]) => keepsName(tag));
  return {
    cellTagNames: kept.length > 0 ? new Map(kept) : undefined,
    cellGroups: groups.length > 0 ? groups : undefined,
  };
}
