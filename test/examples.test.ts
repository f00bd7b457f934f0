import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { mach } from '../examples/airfoil/flow.js';
import { density } from '../examples/blast/blast.js';
import { createContext } from '../src/runtime/context.js';
import { readFieldFile, readMeshFile } from '../src/formats/index.js';
import { prepare } from '../src/mesh/prepare.js';
import { adapt } from '../src/index.js';
import { pointOf } from './support/grids.js';

const file = (name) => ({ name, bytes: readFileSync(new URL(`../examples/${name}`, import.meta.url)) });

it.each([
  ['airfoil', 'Mach', mach],
  ['blast', 'density', density],
])('the %s example is a sound mesh with named tags, and %s follows its formula', (name, field, formula) => {
  const context = createContext();
  const { mesh } = readMeshFile([file(`${name}/${name}.mesh`)], context);
  const solution = readFieldFile(file(`${name}/${name}.sol`), mesh, context);
  prepare({ mesh, ...solution }, context);
  expect(context.warnings).toEqual([]);
  expect(new Set(mesh.facets.tags)).toEqual(new Set(mesh.facetTagNames.keys()));
  const gaps = solution.fields.get(field).values.map((value, v) => Math.abs(value - formula(...pointOf(mesh, v))));
  expect(Math.max(...gaps)).toBeLessThan(1e-5);
});

it('the example request adapts with no warning', async () => {
  const { report } = await adapt(JSON.parse(file('square/request.json').bytes.toString()));
  expect(report.warnings).toEqual([]);
  expect(Math.abs(report.output.vertices - 100)).toBeLessThan(10);
});
