import { format, resolveConfig } from 'prettier';
import { expect, test } from 'vitest';
import { listMeasures, MEASURES } from '../../src/scoring/catalogue.js';

const PAGE = new URL('../../docs/measures.md', import.meta.url).pathname;

const INTRODUCTION = `# Measures

These are the measures that \`score\` returns, \`flag\` tests and \`render\` colours by. \`GET /v1/measures\` and
\`listMeasures()\` give the same list. [Scoring](scoring.md) explains how they are computed.

- **Cells**: simplices are triangles and tetrahedra, quadratic ones by their corners.
- **Needs**: what the input must have for \`score\` to return the measure unasked. A Hessian will do for a field.
- A **fair** measure is scaled to be 1 on the regular simplex, is 0 on a flat one, and ignores rotation and size.
  Quality and shape measures are negative on an inverted cell, unless they are said to be blind to that.

A is an area, V a volume, ℓ an edge length, Aᵢ the area of a face, rin the inradius and r the radius of the smallest
ball round the cell. Ct bounds the Hessian in the cell, and ct is its largest eigenvalue. The E map is √(Ct / ct). The F
map is B^(-1/2), for the diffusion tensor B. Edges are named by the places of their ends in the cell, from 0.

<!-- Generated from the catalogue: npx vitest run test/scoring/catalogue.test.ts --update -->
`;

test('docs/measures.md is current', async () => {
  const measures = listMeasures();
  const sections = [...new Set(measures.map(({ group }) => group))].map((title) => {
    const rows = measures
      .filter(({ group }) => group === title)
      .map(({ name, description, better, fair, cells, needs }) =>
        [`\`${name}\``, description, fair ? `${better}, fair` : better, cells, needs.join(', ')].join(' | '),
      );
    const table = ['Name | Meaning | Better | Cells | Needs', '-|-|-|-|-', ...rows].map((row) => `| ${row} |`);
    return `## ${title}\n\n${table.join('\n')}\n`;
  });
  const page = await format([INTRODUCTION, ...sections].join('\n'), { ...(await resolveConfig(PAGE)), filepath: PAGE });
  await expect(page).toMatchFileSnapshot(PAGE);
});

test('no two measures share a name', () => expect(listMeasures().length).toBe(MEASURES.size));
