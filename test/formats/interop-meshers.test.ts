import { expect, it } from 'vitest';
import { createContext } from '../../src/runtime/context.js';
import { readFieldFile } from '../../src/formats/index.js';
import { ELEMENT_KINDS } from '../../src/mesh/elements.js';
import { prepare } from '../../src/mesh/prepare.js';
import { cellVolume } from '../../src/mesh/simplex.js';
import { centreOf } from '../support/grids.js';
import { describeWith, freeFemWith, onPath } from './programs.js';
import { codes, groupExtents, plain, readBack, sampleDataset, written } from './support.js';

/** Elements by their tags and coordinates, for programs that renumber. */
function shapes(data, role) {
  const { mesh } = plain(data);
  const place = (v) => mesh.points[v].map((x) => (x + 2).toFixed(9));
  return mesh[`${role}s`].map((nodes, e) => `${mesh[`${role}Tags`][e]}: ${nodes.map(place).join(' ')}`).sort();
}

function volume(data) {
  const { dim, points, cells, cellTags } = prepare(data, createContext()).mesh;
  return cellTags.reduce((sum, _, cell) => sum + cellVolume(dim, points, cells, cell), 0);
}

const PLATE = `Point(1) = {0, 0, 2, .4}; Point(2) = {1, 0, 2, .4}; Point(3) = {1, 1, 2, .4}; Point(4) = {0, 1, 2, .4};
  Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1}; Curve Loop(1) = {1:4}; Plane Surface(1) = {1};`;
const GROUPS =
  'Physical Curve("all walls", 5) = {1:3}; Physical Curve("inlet", 6) = {2}; Physical Surface("air", 9) = {1};\n';
/** Hexahedra and prisms, under tetrahedra and pyramids. */
const LAYERS = `${PLATE} Mesh.RecombinationAlgorithm = 0; Recombine Surface{1};
  low[] = Extrude {0, 0, .5} { Surface{1}; Layers{1}; Recombine; }; high[] = Extrude {0, 0, .5} { Surface{low[0]}; };
  Physical Volume(1) = {low[1], high[1]};\n`;

/** The corners between which VTK puts each further node. */
const EDGES = {
  tetrahedron: '01 12 20 03 13 23',
  pyramid: '01 12 23 30 04 14 24 34 0123',
  prism: '01 12 20 34 45 53 03 14 25 0143 1254 2035',
  hexahedron: '01 12 23 30 45 56 67 74 04 15 26 37 0374 1265 0154 3267 0123 4567 01234567',
};

describeWith('Gmsh', onPath('gmsh'), ({ run, save, load }) => {
  const gmsh = (input, output, ...flags) => (run(input, '-v', '2', '-o', output, ...flags), load(output));

  it.each([
    '-format msh41',
    '-format msh41 -bin',
    '-format msh22',
    '-format msh22 -bin',
    '-format msh41 -part 2 -save_parametric',
  ])('we read its groups: %s', (flags) => {
    const context = createContext();
    const data = readBack([gmsh(save('plate.geo', PLATE + GROUPS), 'plate.msh', '-2', ...flags.split(' '))], context);
    const { mesh } = plain(data);
    expect(mesh).toMatchObject({ cellTagNames: { 9: 'air' }, facetTagNames: { 5: 'all walls', 6: 'inlet' } });
    expect(mesh.facetTags.toSorted()).toEqual([5, 5, 5, 5, 5, 5, 6, 6, 6]);
    expect([data.mesh.planeZ, volume(data), codes(context)]).toEqual([2, expect.closeTo(1, 12), []]);
    expect(mesh.facetGroups[0]).toEqual({ name: 'all walls', number: 5, tags: [5, 6] });
  });

  it.each(['msh', 'msh-binary', 'msh2', 'msh2-binary'])(
    'points, overlaps and periodic links come back through it: %s',
    (format) => {
      const model = `${PLATE}${GROUPS} Periodic Curve {2} = {-4} Translate {1, 0, 0}; Physical Curve("left", 7) = {4};
      Physical Curve("corner", 8) = {3, 4}; Physical Point("pins", 3) = {1, 2}; Physical Point("load", 4) = {2};\n`;
      const data = readBack([gmsh(save('linked.geo', model), 'linked.msh', '-2')]);
      const curves = ({ mesh }) => mesh.periodicLinks.filter(({ dimension }) => dimension === 1);
      const [{ pairs, transform }] = curves(data);
      expect([pairs.length, transform[3]]).toEqual([8, 1]);
      const back = readBack([gmsh(save('ours.msh', written(format, data)[0].bytes), 'back.msh', '-0')]);
      // From version 2.2 Gmsh doubles the elements of several groups and drops the links, in its own files too.
      if (format.startsWith('msh2')) {
        const its = gmsh('linked.geo', 'its.msh', '-2', '-format', 'msh22');
        return expect(groupExtents(back)).toEqual(groupExtents(readBack([gmsh(its.name, 'again.msh', '-0')])));
      }
      expect(groupExtents(back)).toEqual(groupExtents(data));
      expect(Object.keys(groupExtents(back)).sort().join()).toBe('air,all walls,corner,inlet,left,load,pins');
      const places = (each) =>
        [...curves(each)[0].pairs]
          .map((v) =>
            centreOf(each.mesh, [v])
              .map((x) => x.toFixed(9))
              .join(),
          )
          .sort();
      expect([places(back), curves(back)[0].transform]).toEqual([places(data), transform]);
    },
  );

  it.each(['a.msh', 'a.vtk', 'a.su2'])('we read its mixed solids as %s', (name) => {
    const geometry = save('layers.geo', LAYERS);
    const data = readBack([gmsh(geometry, name, '-3')]);
    expect(new Set(data.mesh.cells.kinds).size).toBe(4);
    expect(volume(data)).toBeCloseTo(1, 10);
  });

  it.each([0, 1])('its quadratic nodes land in VTK’s order, and go back (incomplete: %i)', (incomplete) => {
    const data = readBack([
      gmsh(save('layers.geo', `${LAYERS} Mesh.SecondOrderIncomplete = ${incomplete};\n`), 'a.msh', '-3', '-order', '2'),
    ]);
    plain(data).mesh.cells.forEach((nodes, cell) => {
      const { linear } = ELEMENT_KINDS[data.mesh.cells.kinds[cell]];
      const corners = ELEMENT_KINDS.find(({ name }) => name === linear).nodes;
      nodes.slice(corners).forEach((node, k) => {
        const between = [...EDGES[linear].split(' ')[k]].map((i) => nodes[i]);
        expect(centreOf(data.mesh, [node])).toEqual(centreOf(data.mesh, between).map((x) => expect.closeTo(x, 9)));
      });
    });
    expect(shapes(readBack([gmsh(save('b.msh', written('msh', data)[0].bytes), 'c.msh', '-0')]), 'cell')).toEqual(
      shapes(data, 'cell'),
    );
  });

  it.each(['msh', 'msh-binary', 'msh2', 'msh2-binary', 'mesh'])('it reads our %s', (format) => {
    for (const data of [sampleDataset(2), sampleDataset(3)]) {
      const [{ name, bytes }] = written(format, data);
      const back = readBack([gmsh(save(name, bytes), 'back.msh', '-0')]);
      for (const role of ['cell', 'facet']) expect(shapes(back, role)).toEqual(shapes(data, role));
      if (format !== 'mesh') expect(back.mesh.facetTagNames).toEqual(data.mesh.facetTagNames);
    }
  });

  it.each(['msh', 'msh-binary', 'msh2-binary'])('it reads our views in %s, and we read its', (format) => {
    const data = sampleDataset(3);
    // In version 2.2 the tag 0 is no group, and Gmsh saves only groups.
    if (format !== 'msh2-binary') data.mesh.cells.tags.fill(0);
    save('views.msh', written(format, data)[0].bytes);
    run(
      save('views.geo', 'Merge "views.msh"; Mesh.Binary = 1; Save View[2] "stress.msh"; Save View[3] "density.msh";\n'),
      '-parse_and_exit',
      '-v',
      '2',
    );
    const [stress, density] = ['stress.msh', 'density.msh'].map((name) =>
      readFieldFile(load(name), data.mesh, createContext()),
    );
    expect(stress.fields.get('stress')).toEqual(data.fields.get('stress'));
    expect(density.cellFields.get('density').values.toSorted()).toEqual(data.cellFields.get('density').values);
  });
});

describeWith('FreeFEM with its plugins', freeFemWith('msh3', 'gmsh'), ({ run, save, load }) => {
  const freefem = (script) => run('-v', '0', save('script.edp', script));

  it('we read its meshes and arrays', () => {
    freefem(`load "msh3"
      mesh Th = square(3, 2, [2 * x, y]); savemesh(Th, "a.msh"); savemesh(Th, "a.mesh");
      fespace Vh(Th, P1); Vh u = x + 2 * y; { ofstream f("u.txt"); f << u[]; }
      mesh3 T3 = cube(2, 2, 1); savemesh(T3, "b.mesh"); savemesh(T3, "b.meshb");`);
    for (const [name, size, sides] of [
      ['a.msh', 2, 4],
      ['a.mesh', 2, 4],
      ['b.mesh', 1, 6],
      ['b.meshb', 1, 6],
    ]) {
      const data = readBack([load(name)]);
      expect([volume(data), new Set(data.mesh.facets.tags).size]).toEqual([expect.closeTo(size, 6), sides]);
    }
    const data = readBack([load('a.msh')]);
    const { values } = readFieldFile(load('u.txt'), data.mesh, createContext()).fields.get('field1');
    expect([...values]).toEqual(plain(data).mesh.points.map(([x, y]) => expect.closeTo(x + 2 * y, 4)));
  });

  it.each([
    [2, 'freefem', 'readmesh'],
    [2, 'mesh', 'readmesh'],
    [2, 'msh2', 'gmshload'],
    [3, 'freefem', 'readmesh3'],
    [3, 'mesh', 'readmesh3'],
    [3, 'meshb', 'readmesh3'],
  ])('it reads our %iD %s', (dim, format, reader) => {
    const data = sampleDataset(dim);
    if (format === 'freefem') data.mesh.cells.nodes.subarray(0, 2).reverse();
    const [{ name, bytes }] = written(format, data);
    const printed =
      freefem(`load "msh3"\nload "gmsh"\nmesh${dim === 3 ? 3 : ''} Th = ${reader}("${save(name, bytes)}"); cout.precision(15);
      cout << "is " << Th.nt << " " << Th.measure << " " << int${dim}d(Th, 7)(1.) + int${dim}d(Th, 3)(1.) << " " << (int${dim - 1}d(Th, 2)(1.) > .05) << endl;`);
    const size = expect.closeTo(volume(data), 7);
    expect(/^is (.*)/m.exec(printed)[1].split(' ').map(Number)).toEqual([data.mesh.cells.kinds.length, size, size, 1]);
  });
});
