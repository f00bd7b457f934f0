// Draws the README's picture: npx tsx examples/airfoil/picture.ts
// The flow is symmetric, so the upper half shows the mesh before one call of `adapt`, and the lower half after it.
import { readFileSync, writeFileSync } from 'node:fs';
import { createContext } from '../../src/runtime/context.js';
import { readFieldFile, readMeshFile } from '../../src/formats/index.js';
import { type Dataset, vertexCount } from '../../src/mesh/mesh.js';
import { adaptOperation } from '../../src/operations/adapt.js';
import { renderOperation } from '../../src/operations/render.js';

const [WIDTH, HALF] = [1000, 260];
const [LEFT, RIGHT] = [-0.45, 1.85];
const TOP = ((RIGHT - LEFT) * HALF) / WIDTH;

const context = createContext();
const file = (name: string) => ({ name, bytes: readFileSync(new URL(name, import.meta.url)) });
const { mesh } = readMeshFile([file('airfoil.mesh')], context);
const before = { mesh, ...readFieldFile(file('airfoil.sol'), mesh, context) };
const after = { ...before, ...adaptOperation.run(before, {}, context) };

function half(input: Dataset, label: string, lower: boolean): string {
  const window = lower ? [LEFT, -TOP, RIGHT, 0] : [LEFT, 0, RIGHT, TOP];
  const options = { color: 'Mach', range: [0.3, 2.5], window, width: WIDTH, height: HALF, tags: false, legend: false };
  const y = lower ? HALF - 44 : 12;
  return `<g transform="translate(0 ${lower ? HALF + 2 : 0})">
${renderOperation.run(input, options, context).svg}<rect x="12" y="${y}" width="200" height="32" rx="6" fill="#fff"/>
<text x="112" y="${y + 21}"><tspan font-weight="bold">${label}:</tspan> ${vertexCount(input.mesh).toLocaleString('en')} vertices</text>
</g>`;
}

const size = `width="${WIDTH}" height="${2 * HALF + 2}" viewBox="0 0 ${WIDTH} ${2 * HALF + 2}"`;
writeFileSync(
  new URL('../../docs/images/airfoil.svg', import.meta.url),
  `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="15" text-anchor="middle" fill="#1b2536">
<title>A mesh round an airfoil, before and after adaptation to a synthetic Mach number</title>
<rect width="100%" height="100%" fill="#fff"/>
${half(before, 'Before', false)}
${half(after, 'After', true)}
</svg>
`,
);
