import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { adaptOperation } from '../../src/operations/adapt.js';
import { readParts } from '../../src/operations/parts.js';
import { createContext } from '../../src/runtime/context.js';
import { dataset, grid } from '../support/grids.js';
import { describeWith, onPath } from './programs.js';
import { codes, file, meshOnly, plain, read, readBack, readRequest, written } from './support.js';

const STATE = {
  Density: (x) => 1.2 + 0.01 * x,
  Momentum_x: (x, y) => 120 + y,
  Momentum_y: (x) => x,
  Energy: (x, y) => 260_000 + 100 * Math.sin(5 * x + y),
};
const flow = dataset(grid(2, 6), STATE);
const [mesh] = written('su2', meshOnly(flow));
const header = (files) => files.at(-1).bytes.toString().split('\n')[0].replaceAll('"', '');
const COLUMNS = 'PointID,x,y,Density,Momentum_x,Momentum_y,Energy';

describe('the columns of a restart', () => {
  const others = [
    written('csv', dataset(grid(2, 6), { Mach: (x) => x, Energy: () => 0 }))[0],
    written('su2-csv', dataset(grid(2, 6), { Adjoint_Density: (x) => x }))[0],
  ];

  it.each(['su2-restart', 'su2-csv'])('come first in any order of the solutions: %s', (format) => {
    const [restart] = written(format, flow);
    for (const place of [0, 1, 2]) {
      const input = readRequest([mesh], others.toSpliced(place, 0, restart));
      expect(header(written('csv', input))).toBe(`${COLUMNS},Adjoint_Density,Mach,Energy_2`);
      expect(input.fields.get('Energy')).toEqual(flow.fields.get('Energy'));
      expect(written('su2', input).map(({ name }) => name)).toEqual(['out.su2', restart.name]);
    }
  });

  it('are put back in order after a program sorted them by name', () => {
    const sorted = { ...flow, fields: new Map([...flow.fields, ['Mach', flow.fields.get('Density')]].sort()) };
    const context = createContext();
    expect(header(written('su2-csv', sorted, context))).toBe(`${COLUMNS},Mach`);
    expect(codes(context)).toEqual(['columns-reordered']);
  });

  it.each(['su2-restart', 'su2-csv'])('without a mesh get a warning: %s', (format) => {
    const context = createContext();
    readBack(written(format, flow), context);
    expect(codes(context)).toEqual(['restart-without-mesh']);
  });
});

describe('sections of a mesh', () => {
  const zone = (shift) =>
    `NDIME= 2\nAOA_OFFSET= 2.5\nNELEM= 1\n5 0 1 2 0\nNPOIN= 3\n${shift} 0 0\n${shift + 1} 0 1\n${shift} 1 2\nNMARK= 1\nMARKER_TAG= wall ${shift}\nMARKER_ELEMS= 1\n3 0 1\n`;
  const box = 'FFD_NBOX= 1\nFFD_TAG= BOX\nFFD_CORNER_POINTS= 1\n-1 -1\nFFD_SURFACE_POINTS= 1\nwall0\t0\t.1\t.5\t.5\n';
  const again = (text) =>
    written('su2', readBack(written('json', readBack([file('a.su2', text)]))))[0].bytes.toString();

  it('are written back as they came, and markers as SU2 reads them', () => {
    expect(again(zone(0) + box)).toBe(zone(0).replace('wall ', 'wall') + box);
    expect(read('a.su2', zone(0) + box).mesh.sections.map(({ name, numbered }) => [name, numbered])).toEqual([
      ['AOA_OFFSET', undefined],
      ['FFD', true],
    ]);
  });

  it('are named where a format cannot hold them', () => {
    const context = createContext();
    written('vtu', readBack([file('a.su2', zone(0))]), context);
    expect(context.warnings[0].message).toMatch(/cannot hold the AOA_OFFSET/);
  });

  it('zones are cell tags, and are written as zones', () => {
    const text = `NZONE= 2\nIZONE= 1\n${zone(0)}IZONE= 2\n${zone(5)}`;
    const found = read('a.su2', text).mesh;
    expect([found.cells[1], found.cellTags, found.facetTagNames]).toEqual([
      [3, 4, 5],
      [1, 2],
      { 1: 'wall0', 2: 'wall5' },
    ]);
    expect(plain(readBack([file('b.su2', again(text))])).mesh).toEqual(found);
    expect(again(text)).toMatch(/^NZONE= 2\nIZONE= 1\n[^]*IZONE= 2\nNDIME= 2\nAOA_OFFSET/);
  });
});

describeWith('SU2', onPath('SU2_CFD'), ({ cwd, run, save, load }) => {
  const anisomesh = (words) =>
    execFileSync(process.execPath, [join(process.cwd(), 'dist/cli/main.js'), ...words.split(' ')], {
      cwd,
      stdio: 'pipe',
    });
  /** So small a step leaves the state as it was read. */
  const step = (meshName, solution) => {
    const settings = {
      SOLVER: 'EULER',
      MACH_NUMBER: 0.3,
      AOA: 10,
      MARKER_FAR: '(1, 2, 3, 4)',
      CONV_NUM_METHOD_FLOW: 'ROE',
      MUSCL_FLOW: 'NO',
      TIME_DISCRE_FLOW: 'EULER_EXPLICIT',
      CFL_NUMBER: 1e-9,
      ITER: 3,
      MESH_FILENAME: meshName,
      RESTART_SOL: 'YES',
      READ_BINARY_RESTART: 'NO',
      SOLUTION_FILENAME: solution,
      RESTART_FILENAME: 'solved',
      OUTPUT_FILES: '(RESTART_ASCII)',
    };
    const log = run(
      save(
        'flow.cfg',
        Object.entries(settings)
          .map((pair) => `${pair.join('= ')}\n`)
          .join(''),
      ),
    );
    const [given, solved] = [`${solution}.csv`, 'solved.csv'].map(
      (name) => plain(readRequest([load(meshName)], [load(name)])).fields,
    );
    for (const name of Object.keys(STATE))
      expect(solved[name]).toEqual(given[name].map((value) => expect.closeTo(value, 3)));
    return log;
  };

  it('starts from the text restarts that we write, at the angle that the mesh asks for', () => {
    save('in.su2', mesh.bytes.toString().replace('NELEM', 'AOA_OFFSET= 2.5\nNELEM'));
    save('binary.dat', written('su2-restart', flow)[0].bytes);
    anisomesh('convert in.su2 --solution binary.dat -o text.csv');
    anisomesh('convert in.su2 -o text.su2');
    expect(step('text.su2', 'text')).toMatch(/AoA[^\n]*12\.5/);
    anisomesh('adapt in.su2 --solution solved.csv --field Energy --vertices 80 --threads 1 -o new.su2');
    expect(existsSync(join(cwd, 'new.dat'))).toBe(false);
    expect(step('new.su2', 'new')).toMatch(/AoA[^\n]*12\.5/);
  });
});

it('every column of an adjoint restart goes to the option, and none is carried', () => {
  const [adjoint] = written('su2-restart', dataset(grid(2, 6), { Adjoint_Density: (x) => x, 'a:2': (x, y) => y }));
  const files = Object.entries({ mesh, adjoint }).map(([role, { name, bytes }]) => ({ role, name, read: () => bytes }));
  const { input, options } = readParts(adaptOperation, { files, texts: [] }, createContext());
  expect([options.adjoint, input.optionFields]).toEqual(Array(2).fill(['Adjoint_Density', 'a:2']));
});
