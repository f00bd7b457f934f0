import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { readMesh, score } from '../../src/index.js';
import { hasProgram } from '../support/tools.js';

const HOLLOW_BOX = `SetFactory("OpenCASCADE");
Box(1) = {-1, -1, -1, 2, 2, 2}; Sphere(2) = {0, 0, 0, 0.85};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
Mesh.MeshSizeMin = 0.8; Mesh.MeshSizeMax = 0.9;`;

const BEND = `Point(1) = {1, 0, 0}; Point(2) = {2, 0, 0}; Point(3) = {2.3, 1, 0}; Point(4) = {1, 1.2, 0};
For i In {1:4}
  Line(i) = {i, i % 4 + 1};
EndFor
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Mesh.MeshSizeMax = 0.4; Mesh.RecombinationAlgorithm = 0; Recombine Surface{1};
Extrude {{0, 1, 0}, {0, 0, 0}, 2} {Surface{1}; Layers{2}; Recombine;}`;

const ANALYSE = `Mesh.ElementOrder = 2; Mesh 3; Save "out.msh";
Plugin(AnalyseMeshQuality).JacobianDeterminant = 1;
Plugin(AnalyseMeshQuality).DimensionOfElements = 3;
Plugin(AnalyseMeshQuality).Run;`;

test.skipIf(!hasProgram('gmsh')).each([
  ['tetrahedra', HOLLOW_BOX],
  ['hexahedra and prisms', BEND],
  ['serendipity hexahedra and prisms', `${BEND}\nMesh.SecondOrderIncomplete = 1;`],
])('Jacobian ratios of curved %s agree with Gmsh', (_, geometry) => {
  const folder = mkdtempSync(join(tmpdir(), 'anisomesh-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'in.geo'), `${geometry}\n${ANALYSE}\n`);
  const log = execFileSync('gmsh', ['in.geo', '-'], { cwd: folder, encoding: 'utf8', stdio: 'pipe' });
  const expected = /minJ\/maxJ =(.*)\(worst/.exec(log)[1].split(',').map(Number);
  const { mesh } = readMesh(join(folder, 'out.msh'));
  const { min, mean, max } = score({ mesh, options: { measures: 'jacobianRatio' } }).measures.jacobianRatio;
  [min, mean, max].forEach((value, k) => expect(Math.abs(value - expected[k])).toBeLessThan(2e-3));
});
