// Nodes and elements are numbered, and sets are named, within one part, one instance or the whole model.
import { ElementList, NODE_COUNTS, reorder } from '../draft.js';
import { withRoom } from '../io/growable.js';
import { inverseOrder } from '../node-order.js';
import { quote } from '../../words.js';
import type { Context } from '../../runtime/context.js';
import { checkListedCells } from '../check.js';
import type { Card } from './cards.js';
import { kindOfType, orderOf } from './types.js';

/** Numbers of nodes or elements: of the instance so named, or else of the set's own scope. */
export interface Members {
  instance?: string;
  numbers: ArrayLike<number>;
  /** In a surface: which side of the elements. */
  face?: string;
}

export interface NamedSet {
  name: string;
  /** Made by Abaqus/CAE for something that was picked. */
  internal: boolean;
  members: Members[];
}

export type SetKind = 'NSET' | 'ELSET' | 'SURFACE';

/** Of a set's GENERATE: no mesh within our limits has more nodes. */
const MOST_GENERATED = 2 ** 27;

export class Scope {
  nodeCount = 0;
  nodeNumbers = new Float64Array(0);
  points = new Float64Array(0);
  /** Its nodes are the file's numbers, and its tags places in `types`. */
  readonly elements = new ElementList();
  elementNumbers = new Float64Array(0);
  readonly types: string[] = [];
  /** By their names in capitals. */
  readonly sets = {
    NSET: new Map<string, NamedSet>(),
    ELSET: new Map<string, NamedSet>(),
    SURFACE: new Map<string, NamedSet>(),
  };

  readNodes(card: Card): void {
    if (!/^R?$/i.test(card.parameters.get('SYSTEM') ?? ''))
      throw card.error('only Cartesian coordinates are supported', 'unsupported-content');
    const first = this.nodeCount;
    card.readNumbers((scanner) => {
      const at = 3 * this.nodeCount++;
      this.nodeNumbers = withRoom(this.nodeNumbers, this.nodeCount);
      this.points = withRoom(this.points, at + 3);
      this.nodeNumbers[this.nodeCount - 1] = scanner.int();
      if (!scanner.moreOnLine()) throw scanner.unexpected('coordinates');
      for (let axis = 0; axis < 3 && scanner.moreOnLine(); axis++) scanner.reals(this.points, at + axis, 1);
      // The normal of a shell may follow.
      scanner.skipLine();
    });
    if (card.parameters.has('NSET'))
      this.set('NSET', card).members.push({ numbers: this.nodeNumbers.slice(first, this.nodeCount) });
  }

  readElements(card: Card, context: Context): void {
    const { elements } = this;
    const type = card.required('TYPE').toUpperCase();
    const [kind, first] = [kindOfType(type), elements.count];
    if (kind < 0) {
      if (/^(C|DC|AC|S\d)/.test(type) && !type.startsWith('CONN'))
        throw card.error(`the type ${quote(type)} is not supported`, 'unsupported-element');
      context.warn('not-read', `Elements of type ${quote(type)} are no part of a mesh, and are not used.`);
    } else {
      const [order, width, tag] = [orderOf(kind), NODE_COUNTS[kind], this.types.push(type) - 1];
      const isBeam = /^(B|PIPE)3/.test(type);
      const toOurs = order && inverseOrder(order);
      card.readNumbers((scanner) => {
        const at = elements.add(kind, tag);
        this.elementNumbers = withRoom(this.elementNumbers, elements.count);
        this.elementNumbers[elements.count - 1] = scanner.int();
        for (let k = 0; k < width; k++) elements.nodes[at + k] = scanner.int();
        if (toOurs) reorder(elements.nodes, at, toOurs);
        // A beam may name one more node, which turns its section.
        if (isBeam && scanner.moreOnLine()) scanner.int();
        if (scanner.moreOnLine())
          throw scanner.error(`an element of type ${type} has ${width} nodes`, 'invalid-element');
      });
      checkListedCells(elements.count, context);
    }
    if (card.parameters.has('ELSET'))
      this.set('ELSET', card).members.push({ numbers: this.elementNumbers.slice(first, elements.count) });
  }

  /** `instances` are those that a set of the assembly may reach into. */
  readSet(kind: 'NSET' | 'ELSET', card: Card, instances: Map<string, Scope>): void {
    if (kind === 'NSET' && card.parameters.has('ELSET'))
      throw card.error('a node set made of elements is not supported', 'unsupported-content');
    const instance = card.parameters.get('INSTANCE')?.toUpperCase();
    const rows = card.rows();
    const members = card.parameters.has('GENERATE')
      ? rows.map((row): Members => ({ instance, numbers: generated(row, card) }))
      : this.membersOf(kind, rows.flat(), instance, card, instances);
    const set = this.set(kind, card);
    set.members = set.members.concat(members);
  }

  readSurface(card: Card, instances: Map<string, Scope>, context: Context): void {
    const type = card.parameters.get('TYPE')?.toUpperCase() ?? 'ELEMENT';
    if ((type !== 'ELEMENT' && type !== 'NODE') || card.parameters.has('COMBINE') || card.parameters.has('CROP')) {
      return context.warn(
        'not-read',
        `The surface ${quote(card.required('NAME'))} lists no faces or nodes, and is not used.`,
      );
    }
    const set = this.set(type === 'NODE' ? 'NSET' : 'SURFACE', card, 'NAME');
    const members = card
      .rows()
      .flatMap(([first, face = '']) =>
        this.membersOf(type === 'NODE' ? 'NSET' : 'ELSET', first ? [first] : [], undefined, card, instances).map(
          (each) => ({ ...each, face: face.toUpperCase() }),
        ),
      );
    set.members = set.members.concat(members);
  }

  /** A set that is defined again is added to. */
  private set(kind: SetKind, card: Card, parameter: string = kind): NamedSet {
    const name = card.required(parameter);
    const set = this.sets[kind].get(name.toUpperCase()) ?? {
      name,
      internal: card.parameters.has('INTERNAL'),
      members: [],
    };
    this.sets[kind].set(name.toUpperCase(), set);
    return set;
  }

  /** Each word is a number or an earlier set, perhaps after an instance's name and a dot. */
  private membersOf(
    kind: SetKind,
    words: string[],
    instance: string | undefined,
    card: Card,
    instances: Map<string, Scope>,
  ): Members[] {
    const numbers: number[] = [];
    const others = new Set<Members>();
    for (const word of words) {
      if (/^\d+$/.test(word)) {
        numbers.push(Number(word));
        continue;
      }
      const whole = word.toUpperCase();
      const [, prefix, rest] = /^(.*)\.(.*)$/s.exec(whole) ?? [];
      const [owner, name] = instances.has(prefix) && !this.sets[kind].has(whole) ? [prefix, rest] : [instance, whole];
      const own = /^\d+$/.test(name)
        ? [{ numbers: [Number(name)] }]
        : instances.get(owner!)?.sets[kind].get(name)?.members;
      const found = own?.map((each): Members => ({ ...each, instance: owner })) ?? this.sets[kind].get(name)?.members;
      if (!found) throw card.error(`no earlier set is named ${quote(word)}`);
      for (const each of found) others.add(each);
    }
    return [...(numbers.length > 0 ? [{ instance, numbers }] : []), ...others];
  }
}

function generated(row: string[], card: Card): Int32Array {
  const [first, last, step = 1] = row.map(Number);
  const count = Math.floor((last - first) / step) + 1;
  if (![first, last, step].every((each) => each === (each | 0)) || !(count >= 0 && count <= MOST_GENERATED)) {
    throw card.error(`${quote(row.join(', '))} is not a first number, a last and a step`);
  }
  return new Int32Array(count).map((_, k) => first + k * step);
}
