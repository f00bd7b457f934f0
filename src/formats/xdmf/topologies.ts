import { InputError } from '../../errors.js';
import { ELEMENT_KINDS, type KindName } from '../../mesh/elements.js';
import { quote } from '../../words.js';
import type { Numbers } from '../io/numbers.js';
import { type Cells, POLY_LINE, POLY_VERTEX, POLYGON, TYPE_OF_KIND } from '../vtk/grid.js';

/** Each kind's name, and its number in a Mixed topology. Nodes are in VTK's order. */
export const TOPOLOGIES: Partial<Record<KindName, [name: string, number: number]>> = {
  line: ['Polyline', 2],
  triangle: ['Triangle', 4],
  quadrilateral: ['Quadrilateral', 5],
  tetrahedron: ['Tetrahedron', 6],
  pyramid: ['Pyramid', 7],
  prism: ['Wedge', 8],
  hexahedron: ['Hexahedron', 9],
  line3: ['Edge_3', 34],
  quadrilateral9: ['Quadrilateral_9', 35],
  triangle6: ['Triangle_6', 36],
  quadrilateral8: ['Quadrilateral_8', 37],
  tetrahedron10: ['Tetrahedron_10', 38],
  pyramid13: ['Pyramid_13', 39],
  prism15: ['Wedge_15', 40],
  prism18: ['Wedge_18', 41],
  hexahedron20: ['Hexahedron_20', 48],
  hexahedron27: ['Hexahedron_27', 50],
};

interface Shape {
  name: string;
  number: number;
  /** VTK's number. */
  type: number;
  /** Absent where each cell says how many it has. */
  nodes?: number;
}

const SHAPES: Shape[] = [
  { name: 'Polyvertex', number: 1, type: POLY_VERTEX },
  { name: 'Polyline', number: 2, type: POLY_LINE },
  { name: 'Polygon', number: 3, type: POLYGON },
  ...ELEMENT_KINDS.flatMap(({ name: own, nodes }, kind) => {
    const [name, number] = TOPOLOGIES[own] ?? [];
    return name && own !== 'line' ? { name, number: number!, type: TYPE_OF_KIND[kind], nodes } : [];
  }),
];

/** Version 2 shortens the names of quadratic cells: Tri_6. */
const shortName = (name: string): string => name.toLowerCase().replace(/^(tri|quad|tet|hex)[a-z]*_/, '$1_');

/** `width` is the number of nodes of each cell, for the shapes that need it. */
export function cellsOfTopology(name: string, nodes: Numbers, width: number): Cells {
  if (shortName(name) === 'mixed') return mixedCells(nodes);
  const shape = SHAPES.find((each) => shortName(each.name) === shortName(name));
  if (!shape) throw new InputError('unsupported-element', `the topology ${quote(name)} is not supported`);
  const size = shape.nodes ?? (width || shape.number);
  if (!Number.isInteger(size) || size < 1 || nodes.length % size !== 0) {
    throw new InputError(
      'invalid-element',
      `the topology has ${nodes.length} indices, but each ${shape.name} takes ${size}`,
    );
  }
  const offsets = new Int32Array(nodes.length / size + 1);
  for (let cell = 0; cell < offsets.length; cell++) offsets[cell] = cell * size;
  return { types: new Uint8Array(nodes.length / size).fill(shape.type), offsets, nodes };
}

function mixedCells(packed: Numbers): Cells {
  const byNumber = new Map(SHAPES.map((shape) => [shape.number, shape]));
  const most = packed.length >> 1;
  const [types, offsets, nodes] = [new Uint8Array(most), new Int32Array(most + 1), packed.slice()];
  let cell = 0;
  for (let at = 0, to = 0; at < packed.length; offsets[++cell] = to) {
    const shape = byNumber.get(packed[at++]);
    if (!shape)
      throw new InputError(
        'unsupported-element',
        `cell ${cell} has the type ${packed[at - 1]}, which is not supported`,
      );
    const size = shape.nodes ?? packed[at++];
    if (!(size >= 1 && at + size <= packed.length))
      throw new InputError('malformed-file', `the topology ends inside cell ${cell}`);
    for (const end = at + size; at < end;) nodes[to++] = packed[at++];
    types[cell] = shape.type;
  }
  return {
    types: types.subarray(0, cell),
    offsets: offsets.subarray(0, cell + 1),
    nodes: nodes.subarray(0, offsets[cell]),
  };
}
