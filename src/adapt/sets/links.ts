// A file's periodic links say that two sides must match, as option `periodic` does.
import { InputError } from '../../errors.js';
import { matchPeriodic } from '../../geometry/periodic.js';
import { placeOf } from '../../mesh/defects.js';
import type { CheckedMesh, Mesh, PeriodicLink } from '../../mesh/mesh.js';
import type { Partners } from '../../mesh/partners.js';
import { renumberPairs } from '../../mesh/renumber.js';
import { type TagName, tagsNamed } from '../../mesh/tags.js';
import type { Context } from '../../runtime/context.js';
import type { Extent } from './extent.js';

interface LinkedSides {
  link: PeriodicLink;
  copies: Extent;
  sources: Extent;
}

/** The pairs of facet tags to match. Linked sides that no such pair describes stay as they are. */
export function obeyLinks(
  given: Mesh,
  mesh: CheckedMesh,
  links: LinkedSides[],
  stated: TagName[][],
  context: Context,
): { periodic: TagName[][]; frozenFacets: number[] } {
  const facetsOf = ({ elements }: Extent): number[] => [...mesh.facetTags.keys()].filter((f) => elements.at(-2)![f]);
  const periodic = stated.map((pair) => tagsNamed('periodic', pair, mesh.facetTags, given.facetTagNames));
  const frozenFacets: number[][] = [];
  for (const { link, copies, sources } of links) {
    const sides = [sources, copies].map(facetsOf),
      tags = sides.flatMap((facets) => [...new Set(facets.map((f) => mesh.facetTags[f]))]);
    if (tags.length === 0) continue;
    const known = periodic.find((pair) => pair.some((tag) => tags.includes(tag)));
    if (tags.length === 2 && (known?.every((tag) => tags.includes(tag)) ?? true) && follows(mesh, tags, link)) {
      if (!known) periodic.push(tags);
      continue;
    }
    frozenFacets.push(...sides);
    context.warn(
      'periodic-sides-frozen',
      `The periodic sides at ${placeOf(mesh, [link.pairs[0]])} are left as they are, so that they still match. ` +
        'To have them adapted, give each of the two sides a facet tag of its own.',
    );
  }
  return { periodic, frozenFacets: frozenFacets.flat() };
}

/** Whether the facets of two tags match each other as the link says. */
function follows(mesh: CheckedMesh, [source, copy]: number[], { pairs }: PeriodicLink): boolean {
  try {
    const [{ image }] = matchPeriodic(mesh, [[source, copy]]);
    return pairs.every((v, k) => k % 2 === 1 || image[pairs[k + 1]] === v);
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** A link on the new mesh, whose `copies` and `sources` are marked. `numbers` has the new number of each old vertex. */
export function renewLink(
  link: PeriodicLink,
  [copies, sources]: Int32Array[],
  numbers: Int32Array,
  partners: Partners,
  context: Context,
): PeriodicLink {
  const kept = renumberPairs(link.pairs, numbers),
    done = new Set(kept.filter((_, k) => k % 2 === 0));
  const pairs = [...kept];
  copies.forEach((isCopy, v) => {
    if (!isCopy || done.has(v)) return;
    const candidates = [...(partners.get(v) ?? [])].filter((other) => sources[other]);
    // A vertex on the axis of a rotation is its own copy.
    const source = candidates.find((other) => other !== v) ?? (sources[v] ? v : undefined);
    if (source !== undefined) pairs.push(v, source);
    else
      context.warn(
        'periodic-link-incomplete',
        'A periodic curve lies on no periodic side, so its new vertices have no partners.',
      );
  });
  return { ...link, pairs: Int32Array.from(pairs) };
}
