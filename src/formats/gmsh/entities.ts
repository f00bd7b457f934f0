// The model that a file needs for a mesh. Gmsh hangs physical groups and periodic links on entities, not on elements.
import type { Mesh, PeriodicLink } from '../../mesh/mesh.js';
import { CORNER_COUNTS } from '../node-order.js';
import { groupsOf, numbered, type Part, partsOf, storedCellDim } from '../parts.js';

export interface Entity {
  /** From 1 in each dimension. */
  number: number;
  /** Physical numbers. Readers that take only one take the first, which is the elements' tag if that is among them. */
  groups: number[];
  /** Of an entity of dimension 0. */
  vertex?: number;
}

export interface PhysicalName {
  dim: number;
  number: number;
  name: string;
}

/** One entity for the elements that share a tag and a side of a periodic link, and one for each single point. */
export class Model {
  readonly entities = [0, 1, 2, 3].map((): Entity[] => []);
  readonly names: PhysicalName[] = [];
  /** With the entities of the copy and of the source. */
  readonly links: (PeriodicLink & { entities: number[] })[];
  private readonly mesh: Mesh;
  private readonly byKey = [0, 1, 2, 3].map(() => new Map<number | string, Entity>());
  private readonly groupsOfTag = [0, 1, 2, 3].map(() => new Map<number, number[]>());
  /** For each element, the entity of its periodic side, or 0. */
  private readonly sides: (Int32Array | undefined)[] = [];

  constructor(mesh: Mesh) {
    this.mesh = mesh;
    for (const { number, name, vertices } of numbered(mesh.pointGroups ?? [])) {
      if (name !== undefined) this.names.push({ dim: 0, number, name });
      for (const vertex of vertices) this.point(vertex).groups.push(number);
    }
    for (const part of partsOf(mesh).reverse()) this.addGroups(part);
    this.links = (mesh.periodicLinks ?? []).map((link) => ({
      ...link,
      entities: [0, 1].map((end) =>
        this.side(
          link.dimension,
          link.pairs.filter((_, k) => k % 2 === end),
        ),
      ),
    }));
    // The nodes need an entity even where there are no cells.
    if (mesh.cells.kinds.length === 0) this.entity(storedCellDim(mesh), 0, [0]);
  }

  /** Where the entity changes from one element of a part to the next, so does this. */
  keysOf({ dim, elements: { tags } }: Part): Int32Array {
    const sides = this.sides[dim];
    return sides ? sides.map((side, e) => side || this.ofTag(dim, tags[e]).number) : tags;
  }

  entityOf({ dim, elements: { tags } }: Part, element: number): Entity {
    const side = this.sides[dim]?.[element];
    return side ? this.entities[dim][side - 1] : this.ofTag(dim, tags[element]);
  }

  private entity(dim: number, key: number | string, groups: number[]): Entity {
    let entity = this.byKey[dim].get(key);
    if (!entity) this.entities[dim].push((entity = { number: this.entities[dim].length + 1, groups }));
    this.byKey[dim].set(key, entity);
    return entity;
  }

  private ofTag(dim: number, tag: number, key: number | string = tag): Entity {
    return this.entity(dim, key, this.groupsOfTag[dim].get(tag) ?? [tag]);
  }

  private point(vertex: number): Entity {
    return Object.assign(this.entity(0, vertex, []), { vertex });
  }

  private addGroups(part: Part): void {
    const { dim, names, groups } = part;
    if (groups.length === 0) return names.forEach((name, number) => this.names.push({ dim, number, name }));
    for (const { number, name, tags } of groupsOf(part)) {
      if (name !== undefined) this.names.push({ dim, number, name });
      for (const tag of tags) {
        const others = this.groupsOfTag[dim].get(tag) ?? [];
        this.groupsOfTag[dim].set(tag, tag === number ? [number, ...others] : [...others, number]);
      }
    }
  }

  /** Gives the elements among these vertices entities of their own, and returns the number of one. */
  private side(dim: number, vertices: Int32Array): number {
    if (dim === 0) return this.point(vertices[0]).number;
    const name = vertices.toSorted().join();
    const known = this.byKey[dim].get(name);
    if (known) return known.number;
    const part = partsOf(this.mesh).find((each) => each.dim === dim);
    const onSide = new Set(vertices);
    const firstNumber = this.entities[dim].length + 1;
    if (part) {
      const { kinds, offsets, nodes, tags } = part.elements;
      const sides = (this.sides[dim] ??= new Int32Array(kinds.length));
      const ofTags = new Map<number, number>();
      kinds.forEach((kind, e) => {
        for (let k = offsets[e]; k < offsets[e] + CORNER_COUNTS[kind]; k++) if (!onSide.has(nodes[k])) return;
        if (!ofTags.has(tags[e]))
          ofTags.set(tags[e], this.ofTag(dim, tags[e], ofTags.size > 0 ? `${firstNumber} ${tags[e]}` : name).number);
        sides[e] = ofTags.get(tags[e])!;
      });
    }
    return this.entity(dim, name, []).number;
  }
}
