import { InputError } from '../../errors.js';
import type { ElementSet } from '../../mesh/groups.js';
import type { Dataset, GroupLabel } from '../../mesh/mesh.js';
import type { Context } from '../../runtime/context.js';
import { quote } from '../../words.js';
import { notAMesh } from '../check.js';
import { type InputFile, noFields } from '../format.js';
import { quoteAll } from '../io/text.js';
import { isInt32, readNotes } from '../notes.js';
import { FacetCollector, sidesOf } from '../sides.js';
import { Assembly, type Instance } from './assembly.js';
import { type Card, readCards } from './cards.js';
import { type NamedSet, Scope, type SetKind } from './scope.js';
import { ELEMENT_TYPES, sidesOfFaces, typeOfKind } from './types.js';

/** These make or move nodes and elements, so the mesh would be wrong without them. */
const GENERATORS = /^(NGEN|NFILL|NCOPY|NMAP|ELGEN|ELCOPY|SYSTEM|IMPORT|PARAMETER)$/;
const SKIPPED_QUIETLY = /^(HEADING|PREPRINT|ASSEMBLY|END.*)$/;

interface Model {
  instances: Instance[];
  /** The sets of elements that are given a material. */
  sectioned: Set<string>;
}

export function readAbaqus(file: InputFile, context: Context): Dataset {
  const cards = readCards(file, context);
  if (cards.length === 0) throw notAMesh(file.bytes);
  const { instances, sectioned } = readModel(cards, context);
  const assembly = new Assembly(instances, context);
  const { draft } = assembly;
  if (draft.pointCount === 0) throw new InputError('not-a-mesh', 'the file defines no nodes');
  const { cellDim } = draft;
  const cells = draft.lists[cellDim];
  const typeOfCell = cells.tags.slice(0, cells.count);
  const notes = new Map(
    readNotes(file.bytes).map(([kind, name, ...rest]) => [`${kind} ${String(name).toUpperCase()}`, rest]),
  );
  const hasSeveral = instances.filter(({ scope }) => scope.elements.count > 0).length > 1;
  /** With the number and the name that a note gives it, and what it was written for. */
  const setsOf = (kind: SetKind): (NamedSet & { owner: string; label: GroupLabel; role?: unknown })[] =>
    [...assembly.placed].flatMap(([owner, { scope, name: instance }]) =>
      [...scope.sets[kind]].map(([key, set]) => {
        const [number, name = hasSeveral && instance ? `${instance}.${set.name}` : set.name, role] =
          notes.get(`${kind} ${key}`) ?? [];
        return {
          ...set,
          owner,
          role,
          label: { ...(name && { name: String(name) }), ...(isInt32(number) && { number }) },
        };
      }),
    );
  const sets = draft.lists.map((): ElementSet[] => []);
  for (const { name, internal, members, owner, label } of setsOf('ELSET')) {
    if (internal && !sectioned.has(name.toUpperCase())) continue;
    const byDim = draft.lists.map((): number[] => []);
    for (const each of members) assembly.forEachElement(each, owner, (dim, index) => byDim[dim].push(index));
    byDim.forEach((own, dim) => own.length > 0 && sets[dim].push({ ...label, members: Int32Array.from(own) }));
  }
  const collector = new FacetCollector(cells, draft.lists[cellDim - 1]);
  for (const { name, members, owner, label } of setsOf('SURFACE')) {
    const facets: number[] = [];
    for (const each of members) {
      const face = Number(/^[SE](\d)$/.exec(each.face!)?.[1]) - 1;
      assembly.forEachElement(each, owner, (dim, index) => {
        const side = dim === cellDim ? sidesOf(cells.kinds[index])[sidesOfFaces(cells.kinds[index])[face]] : undefined;
        if (side || dim === cellDim - 1) facets.push(side ? collector.add(index, side) : index);
        else if (face >= 0)
          throw new InputError(
            'index-out-of-range',
            `the surface ${quote(name)} names the face ${each.face} of an element that has none such`,
          );
        else
          context.warn(
            'not-read',
            `Of the surface ${quote(name)}, only the faces that it names, such as S1, are used.`,
          );
      });
    }
    if (facets.length > 0) sets[cellDim - 1].push({ ...label, members: Int32Array.from(facets) });
  }
  for (const dim of [1, 2, 3]) draft.tagBySets(dim, sets[dim]);
  for (const { members, owner, label, role } of setsOf('NSET')) {
    const vertices = Int32Array.from(new Set(members.flatMap((each) => assembly.vertices(each, owner))));
    if (role !== 'surface' && vertices.length > 0) draft.addNodeSet({ ...label, vertices }, role === 'points');
  }
  const mesh = draft.finish(context, true);
  const lines = new Set<string>();
  let isUsual = true;
  typeOfCell.forEach((type, cell) => {
    if (type === typeOfCell[cell - 1] && cells.tags[cell] === cells.tags[cell - 1]) return;
    lines.add(`${cells.tags[cell]} ${assembly.types[type]}`);
    isUsual &&= assembly.types[type] === typeOfKind(cells.kinds[cell], mesh.dim);
  });
  if (!isUsual) mesh.sections = [{ ...ELEMENT_TYPES, text: [...lines].join('\n') }];
  return { mesh, ...noFields() };
}

function readModel(cards: Card[], context: Context): Model {
  const root = new Scope();
  const [parts, scopes] = [new Map<string, Instance>(), new Map<string, Scope>()];
  const model: Model = { instances: [], sectioned: new Set() };
  const skipped = new Set<string>();
  let scope = root;
  for (const card of cards) {
    const { keyword, parameters } = card;
    if (keyword === 'NODE') scope.readNodes(card);
    else if (keyword === 'ELEMENT') scope.readElements(card, context);
    else if (keyword === 'NSET' || keyword === 'ELSET') scope.readSet(keyword, card, scopes);
    else if (keyword === 'SURFACE') scope.readSurface(card, scopes, context);
    else if (keyword === 'PART') {
      const name = card.required('NAME');
      parts.set(name.toUpperCase(), { name, scope: (scope = new Scope()), placing: [] });
    } else if (keyword === 'INSTANCE') {
      const [name, part] = [card.required('NAME'), parts.get(card.required('PART').toUpperCase())];
      if (!part || scopes.has(name.toUpperCase())) throw card.error('its part is not defined, or its name is taken');
      // The mesh of an empty part stands in each of its instances.
      scopes.set(name.toUpperCase(), (scope = part.scope.nodeCount > 0 ? part.scope : new Scope()));
      model.instances.push({ name, scope, placing: placingOf(card) });
    } else if (keyword === 'ENDPART' || keyword === 'ENDINSTANCE') scope = root;
    else if (GENERATORS.test(keyword) && (keyword !== 'SYSTEM' || card.rows().length > 0)) {
      throw card.error('only nodes and elements that are listed one by one are supported', 'unsupported-content');
    } else if (!SKIPPED_QUIETLY.test(keyword)) skipped.add(`*${keyword}`);
    if (keyword.endsWith('SECTION')) model.sectioned.add(parameters.get('ELSET')?.toUpperCase() ?? '');
  }
  if (scope !== root)
    throw cards.at(-1)!.error('the file ends inside a part or an instance; it is cut off', 'truncated-file');
  if (skipped.size > 0) {
    const advice = 'Keep them in a file that includes the mesh';
    context.warn('not-read', `Only the mesh and its sets are read, and not ${quoteAll(skipped)}. ${advice}.`);
  }
  if (model.instances.length === 0) model.instances = [...parts.values()];
  return { ...model, instances: [...model.instances, { name: '', scope: root, placing: [] }] };
}

function placingOf(card: Card): number[][] {
  const rows = card.rows().map((row) => row.map(Number));
  if (rows.every((row) => (row.length <= 3 || row.length === 7) && row.every(Number.isFinite))) return rows;
  throw card.error('it must have a translation of three numbers, and a rotation of seven');
}
