import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decodeRequest } from '../../src/formats/json/decode.js';
import { encodeDataset } from '../../src/formats/json/encode.js';
import { parseBody, serialiseNpz } from '../../src/formats/json/index.js';
import { serialiseJson } from '../../src/formats/json/serialise.js';
import { allGroups, membersOfGroup, tagsFromSets } from '../../src/mesh/groups.js';
import { createContext } from '../../src/runtime/context.js';

describe('groups of tags', () => {
  it('give back any sets that they were made from', () => {
    const sets = fc.array(fc.uniqueArray(fc.nat(11), { minLength: 1 }), { maxLength: 5 });
    fc.assert(
      fc.property(sets, (lists) => {
        const given = lists.map((list, k) => ({ name: `s${k}`, number: k + 1, members: Int32Array.from(list).sort() }));
        const tagging = tagsFromSets(12, given);
        const back = allGroups(tagging)
          .filter(({ number }) => number !== 0)
          .map((group) => ({ name: group.name, number: group.number, members: membersOfGroup(tagging.tags, group) }));
        expect(back).toEqual(given);
      }),
      { seed: 1 },
    );
  });

  it('tag by the smallest set, and need no groups where sets do not overlap', () => {
    const inlet = { name: 'inlet', number: 7, members: Int32Array.of(1) };
    const all = { name: 'all', number: 2, members: Int32Array.of(0, 1, 2) };
    expect([...tagsFromSets(4, [all, inlet]).tags]).toEqual([2, 7, 2, 0]);
    expect(tagsFromSets(2, [inlet])).toEqual({ tags: Int32Array.of(0, 7), names: new Map([[7, 'inlet']]) });
  });
});

describe('what is attached to a JSON mesh', () => {
  const mesh = {
    points: [[0, 0], [1, 0], [1, 1], [0, 1]],
    cells: [[0, 1, 2], [0, 2, 3]],
    cellTags: [1, 2],
    facets: [[0, 1]],
    facetTags: [5],
    cellGroups: [{ name: 'all', number: 3, tags: [1, 2] }],
    facetGroups: [{ name: 'ground', tags: [5] }],
    pointGroups: [{ name: 'probe', number: 1, vertices: [2] }],
    nodeSets: [{ name: 'fixed', vertices: [0, 1] }],
    periodicLinks: [{ dimension: 1, pairs: [[1, 0], [2, 3]], transform: [1, 0, 0, 1, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1] }],
    sections: [{ format: 'su2', name: 'AOA_OFFSET', text: 'AOA_OFFSET= 2.5\n' }],
  }; // prettier-ignore
  const request = { mesh, fields: {}, cellFields: { material: [1, 7] }, cellFieldKinds: { material: 'integer' } };
  const decode = (value: unknown) => decodeRequest(value, createContext()).input;

  it.each([serialiseJson, serialiseNpz])('comes back as it was', (serialise) => {
    const input = decode(request);
    const bytes = Buffer.concat(serialise(encodeDataset(input, input.mesh, 'rows')));
    const back = decode(parseBody(bytes, createContext()));
    expect(encodeDataset(back, back.mesh, 'nested')).toEqual(request);
  });

  it('has null for NaN in a field, however long', () => {
    const values = Array.from({ length: 120_000 }, (_, k) => (k === 110_000 ? NaN : k));
    const text = Buffer.concat(serialiseJson({ fields: { u: Float64Array.from(values) } }));
    expect(JSON.parse(text.toString()).fields.u[110_000]).toBe(null);
    expect([...parseBody(text, createContext()).fields.u]).toEqual(values);
  });

  it('takes an array of an integer type for labels', () => {
    const { cellFields } = decode({ mesh, cellFields: { typed: Int32Array.of(1, 7), plain: [1, 7] } });
    expect([...cellFields.values()].map(({ integer }) => integer)).toEqual([true, undefined]);
  });

  it('is refused with its place where it is wrong', () => {
    expect(() => decode({ mesh: { ...mesh, nodeSets: [{ name: 'a', vertices: [4] }] } })).toThrow(
      'mesh.nodeSets[0].vertices holds 4',
    );
    expect(() => decode({ ...request, cellFields: { material: [1, 1.5] } })).toThrow('[1] holds 1.5, not an integer');
  });
});
