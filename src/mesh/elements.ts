/** Every kind of element. Node order is VTK's; corner nodes come first. `linear` names the kind of the corners alone. */
export const ELEMENT_KINDS = [
  { name: 'line', dim: 1, nodes: 2, linear: 'line' },
  { name: 'triangle', dim: 2, nodes: 3, linear: 'triangle' },
  { name: 'quadrilateral', dim: 2, nodes: 4, linear: 'quadrilateral' },
  { name: 'tetrahedron', dim: 3, nodes: 4, linear: 'tetrahedron' },
  { name: 'pyramid', dim: 3, nodes: 5, linear: 'pyramid' },
  { name: 'prism', dim: 3, nodes: 6, linear: 'prism' },
  { name: 'hexahedron', dim: 3, nodes: 8, linear: 'hexahedron' },
  { name: 'line3', dim: 1, nodes: 3, linear: 'line' },
  { name: 'triangle6', dim: 2, nodes: 6, linear: 'triangle' },
  { name: 'quadrilateral8', dim: 2, nodes: 8, linear: 'quadrilateral' },
  { name: 'quadrilateral9', dim: 2, nodes: 9, linear: 'quadrilateral' },
  { name: 'tetrahedron10', dim: 3, nodes: 10, linear: 'tetrahedron' },
  { name: 'pyramid13', dim: 3, nodes: 13, linear: 'pyramid' },
  { name: 'pyramid14', dim: 3, nodes: 14, linear: 'pyramid' },
  { name: 'prism15', dim: 3, nodes: 15, linear: 'prism' },
  { name: 'prism18', dim: 3, nodes: 18, linear: 'prism' },
  { name: 'hexahedron20', dim: 3, nodes: 20, linear: 'hexahedron' },
  { name: 'hexahedron27', dim: 3, nodes: 27, linear: 'hexahedron' },
] as const;

export type KindName = (typeof ELEMENT_KINDS)[number]['name'];

/** Each kind's index in ELEMENT_KINDS: what `Elements.kinds` holds. */
export const KIND = Object.fromEntries(ELEMENT_KINDS.map(({ name }, index) => [name, index])) as Record<
  KindName,
  number
>;

/** The kind of the simplex of each dimension from 1 to 3. */
export const simplexKind = (dim: number): number => [KIND.line, KIND.triangle, KIND.tetrahedron][dim - 1];

/** Elements of any mix of kinds, in the user's order. Element e has `nodes[offsets[e]]` up to `nodes[offsets[e + 1]]`. */
export interface Elements {
  kinds: Uint8Array;
  offsets: Int32Array;
  nodes: Int32Array;
  tags: Int32Array;
}

/** Elements of one kind. Shares the arrays that it is given. */
export function uniformElements(kind: number, nodes: Int32Array, tags?: Int32Array): Elements {
  const width = ELEMENT_KINDS[kind].nodes;
  const count = nodes.length / width;
  const offsets = new Int32Array(count + 1);
  for (let e = 0; e <= count; e++) offsets[e] = e * width;
  return { kinds: new Uint8Array(count).fill(kind), offsets, nodes, tags: tags ?? new Int32Array(count) };
}

export const noElements = (): Elements => uniformElements(KIND.line, new Int32Array(0));

export function allOfKind({ kinds }: Elements, kind: number): boolean {
  for (let e = 0; e < kinds.length; e++) if (kinds[e] !== kind) return false;
  return true;
}

/** How many elements there are of each kind. */
export function countKinds({ kinds }: Elements): Int32Array {
  const counts = new Int32Array(ELEMENT_KINDS.length);
  for (let first = 0, end = 0; first < kinds.length; first = end) {
    while (end < kinds.length && kinds[end] === kinds[first]) end++;
    counts[kinds[first]] += end - first;
  }
  return counts;
}

/** The same for the kinds in use, by their names. */
export function kindsInUse(elements: Elements): Map<string, number> {
  const counts = countKinds(elements);
  return new Map(ELEMENT_KINDS.flatMap(({ name }, kind) => (counts[kind] > 0 ? [[name, counts[kind]]] : [])));
}

export const hasQuadratic = (elements: Elements): boolean =>
  countKinds(elements).some((count, kind) => count > 0 && ELEMENT_KINDS[kind].name !== ELEMENT_KINDS[kind].linear);
