import { describe, expect, it } from 'vitest';
import { dataset, grid } from './grids.js';
import { expectValid, meshFaults, sizesOfTags } from './validity.js';

describe.each([2, 3])('the test validator in %iD', (dim) => {
  const good = grid(dim, 2);
  const faultsWith = (change, options) => meshFaults({ ...good, ...change }, options).join('\n');
  const withFacet = (facet) => ({
    facets: Int32Array.of(...good.facets, ...facet),
    facetTags: Int32Array.of(...good.facetTags, 1),
  });

  it('passes a grid in both forms, and measures its tags', () => {
    expect(meshFaults(good, { original: grid(dim, 3) })).toEqual([]);
    expect(meshFaults(dataset(good).mesh)).toEqual([]);
    expect(sizesOfTags(good).size).toBe(1 + 2 * dim);
    for (const size of sizesOfTags(good).values()) expect(size).toBeCloseTo(1, 14);
  });

  it('finds faults of cells', () => {
    const cells = good.cells.slice();
    cells.subarray(0, 2).reverse();
    expect(faultsWith({ cells })).toMatch(/cell 0 is not positive[^]*both cells on one side/);
    const repeated = {
      cells: Int32Array.of(...good.cells, ...good.cells.subarray(0, dim + 1)),
      cellTags: Int32Array.of(...good.cellTags, 1),
    };
    expect(faultsWith(repeated)).toMatch('has 3 cells');
    expect(faultsWith({ cells: good.cells.with(0, 99) })).toMatch('out of range');
  });

  it('finds faults of facets', () => {
    expect(faultsWith({ facets: good.facets.slice(dim), facetTags: good.facetTags.slice(1) })).toMatch('not listed');
    expect(faultsWith(withFacet(good.facets.slice(0, dim).reverse()))).toMatch('listed twice');
    expect(faultsWith(withFacet([0, 3 ** dim - 1, 1].slice(0, dim)))).toMatch('no side of a cell');
  });

  it('finds faults of vertices and sizes', () => {
    const points = Float64Array.of(...good.points, ...Array(dim).fill(5));
    expect(faultsWith({ points })).toMatch('1 unused');
    expect(faultsWith({ points }, { allowUnused: true })).toBe('');
    expect(faultsWith({ points: good.points.with(0, NaN) })).toMatch('not finite');
    expect(() => expectValid({ ...good, cellTags: good.cellTags.with(0, 7) }, { original: good })).toThrow(
      'cell tag 7 had size 0',
    );
  });
});
