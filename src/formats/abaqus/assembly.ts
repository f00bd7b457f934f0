// Puts the instances of a model together as one mesh.
import { InputError } from '../../errors.js';
import type { Context } from '../../runtime/context.js';
import { quote } from '../../words.js';
import { checkListedCells } from '../check.js';
import { KIND_DIMS, MeshDraft } from '../draft.js';
import { Numbering } from '../numbering.js';
import type { Members, Scope } from './scope.js';

export interface Instance {
  name: string;
  scope: Scope;
  /** A translation, then two points on an axis and the degrees to turn about it. Either may be absent. */
  placing: number[][];
}

interface Placed extends Instance {
  nodes: Numbering;
  firstPoint: number;
  /** Each element's index in the draft's list of its dimension. */
  indices: Int32Array;
  elements: Numbering;
  /** For each rank, the element in the scope. */
  order: Int32Array;
}

export class Assembly {
  readonly draft = new MeshDraft();
  /** By their names in capitals. What lies outside all instances has none. */
  readonly placed = new Map<string, Placed>();
  /** The type of each element, as a place in `types`, stands in its tag. */
  readonly types: string[] = [];

  constructor(instances: Instance[], context: Context) {
    checkListedCells(
      instances.reduce((sum, { scope }) => sum + scope.elements.count + scope.nodeCount, 0),
      context,
    );
    const points = (this.draft.points = new Float64Array(
      3 * instances.reduce((sum, { scope }) => sum + scope.nodeCount, 0),
    ));
    let firstPoint = 0;
    for (const instance of instances) {
      const { scope, name, placing } = instance;
      const [nodeNumbers, elementNumbers] = [
        scope.nodeNumbers.subarray(0, scope.nodeCount),
        scope.elementNumbers.subarray(0, scope.elements.count),
      ];
      const [nodes, elements] = [nodeNumbers, elementNumbers].map((numbers, n) => {
        const numbering = new Numbering(numbers);
        if (numbering.repeated === undefined) return numbering;
        throw new InputError(
          'malformed-file',
          `two ${n === 0 ? 'nodes' : 'elements'} have the number ${numbering.repeated}`,
        );
      });
      const own = points.subarray(3 * firstPoint, 3 * (firstPoint + scope.nodeCount));
      nodes.order(nodeNumbers).forEach((from, v) => {
        for (let axis = 0; axis < 3; axis++) own[3 * v + axis] = scope.points[3 * from + axis];
      });
      place(own, placing);
      const indices = this.addElements(scope, nodes, firstPoint);
      this.placed.set(name.toUpperCase(), {
        ...instance,
        nodes,
        firstPoint,
        indices,
        elements,
        order: elements.order(elementNumbers),
      });
      firstPoint += scope.nodeCount;
    }
  }

  /** `owner` is the instance whose set has these members. Abaqus passes over numbers that name nothing. */
  vertices(members: Members, owner: string): number[] {
    const { nodes, firstPoint } = this.instanceOf(members, owner);
    return Array.from(members.numbers, (number) => nodes.rank(number)).flatMap((rank) =>
      rank < 0 ? [] : firstPoint + rank,
    );
  }

  forEachElement(members: Members, owner: string, visit: (dim: number, index: number) => void): void {
    const { scope, elements, order, indices } = this.instanceOf(members, owner);
    for (let k = 0; k < members.numbers.length; k++) {
      const rank = elements.rank(members.numbers[k]);
      if (rank >= 0) visit(KIND_DIMS[scope.elements.kinds[order[rank]]], indices[order[rank]]);
    }
  }

  private instanceOf({ instance }: Members, owner: string): Placed {
    const found = this.placed.get(instance ?? owner);
    if (found) return found;
    throw new InputError('malformed-file', `a set names the instance ${quote(instance)}, which is not defined`);
  }

  private addElements(scope: Scope, numbering: Numbering, firstPoint: number): Int32Array {
    const { count, kinds, offsets, nodes, tags } = scope.elements;
    const firstType = this.types.length;
    for (const type of scope.types) this.types.push(type);
    const indices = new Int32Array(count);
    for (let e = 0; e < count; e++) {
      const list = this.draft.listOf(kinds[e]);
      indices[e] = list.count;
      for (let k = offsets[e], at = list.add(kinds[e], firstType + tags[e]); k < offsets[e + 1]; k++) {
        const rank = numbering.rank(nodes[k]);
        if (rank < 0)
          throw new InputError(
            'index-out-of-range',
            `element ${scope.elementNumbers[e]} uses node ${nodes[k]}, which is not defined`,
          );
        list.nodes[at++] = firstPoint + rank;
      }
    }
    return indices;
  }
}

/** Moves the points, and then turns them (Rodrigues' formula). */
function place(points: Float64Array, placing: number[][]): void {
  for (const row of placing) {
    const [from, to, angle] = [row.slice(0, 3), row.slice(3, 6), (row[6] * Math.PI) / 180];
    const length = Math.hypot(...to.map((x, axis) => x - from[axis]));
    const unit = to.map((x, axis) => (x - from[axis]) / length);
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    for (let at = 0; at < points.length; at += 3) {
      if (row.length <= 3) row.forEach((shift, axis) => (points[at + axis] += shift));
      else {
        const arm = from.map((x, axis) => points[at + axis] - x);
        const along = arm.reduce((sum, x, axis) => sum + x * unit[axis], 0);
        arm.forEach((x, axis) => {
          const [i, j] = [(axis + 1) % 3, (axis + 2) % 3];
          points[at + axis] =
            from[axis] + x * cos + (unit[i] * arm[j] - unit[j] * arm[i]) * sin + unit[axis] * along * (1 - cos);
        });
      }
    }
  }
}
