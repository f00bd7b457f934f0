import { readFileSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { encodeMeshFiles } from '../../src/index.js';
import { UNDEFINED_VALUE } from '../../src/render/colours.js';
import { DOWNLOADS } from '../../src/web/request.js';
import { meditFiles, request } from '../support/requests.js';
import { startServer } from '../support/server.js';
import { hasProgram } from '../support/tools.js';
import { chromiumPath, difference, launchBrowser, openViewer, pixelsOf, settle, upload } from './browser.js';

const json = (name, value) => upload(name, JSON.stringify(value));

/** A flat quadrilateral on the wall, under two triangles. */
const LAYERED = {
  mesh: {
    points: [[0, 0], [1, 0], [1, 0.2], [0, 0.2], [1, 1], [0, 1]],
    cells: [[0, 1, 2, 3], [3, 2, 4], [3, 4, 5]],
  },
}; // prettier-ignore

describe.skipIf(!hasProgram(chromiumPath ?? 'chromium'))('the viewer', () => {
  let server, browser, page, faults;
  const text = (selector) => page.locator(selector).innerText();
  const open = async (...files) => {
    await page.setInputFiles('#picker', files);
    await settle(page);
  };
  const fieldNames = () => page.locator('#field > option[value^="field:"]').allInnerTexts();
  const adapt = async () => {
    await page.click('#adapt');
    await settle(page);
    expect(await page.locator('#error:visible').allInnerTexts()).toEqual([]);
  };

  beforeAll(async () => void ([server, browser] = await Promise.all([startServer(), launchBrowser()])));
  beforeEach(async () => void ({ page, faults } = await openViewer(browser, server.url)));
  afterEach(async () => {
    await page.context().close();
    expect(faults).toEqual([]);
  });
  afterAll(() => Promise.all([browser?.close(), server?.stop()]));

  it('keeps a solution or a restart that comes before its mesh, and says so if it does not fit', async () => {
    for (const format of ['su2', 'mesh']) {
      const [mesh, solution] = encodeMeshFiles(request(format === 'su2' ? 3 : 4), format).files.map(({ name, bytes }) =>
        upload(name, bytes),
      );
      await open(solution);
      expect(await page.locator('aside').innerText()).toContain(solution.name);
      await open(mesh);
      expect([await page.locator('#files a').allInnerTexts(), await text('#waiting')]).toEqual([
        [mesh.name, solution.name],
        '',
      ]);
      expect(await fieldNames()).toHaveLength(1);
    }
    await page.getByLabel('Remove out.mesh').click();
    await open(upload('other.sol', meditFiles(request(2))[1]));
    expect([await text('#waiting'), await page.isVisible('#error')]).toEqual([
      expect.stringContaining('waits for its mesh'),
      false,
    ]);
    await open(upload('in.mesh', meditFiles()[0]));
    expect(await text('#warnings')).toContain('opened without other.sol');
  });

  it('opens each archive that it writes', async () => {
    for (const { name } of DOWNLOADS.filter(({ extension }) => extension === 'zip')) {
      await open(json('in.json', request(3)));
      await adapt();
      const counts = await text('#after figcaption span');
      await page.selectOption('#format', name);
      const [download] = await Promise.all([page.waitForEvent('download'), page.click('#download')]);
      await open(upload(download.suggestedFilename(), readFileSync(await download.path())));
      expect([name, await page.isVisible('#error'), await text('#before figcaption span')]).toEqual([
        name,
        false,
        counts,
      ]);
      expect(await fieldNames()).toHaveLength(1);
    }
  });

  it("shows SU2's markup as plain text, and sends the true name", async () => {
    const names = ['C<sub>p</sub>', '<greek>m</greek><sub>t</sub>', 'y<sup>+</sup>', 'a<sub><b>c</b></sub>'];
    await open(json('in.json', request(3, Object.fromEntries(names.map((name) => [name, (x) => x * x])))));
    expect(await fieldNames()).toEqual(['C_p', 'μ_t', 'y+', names[3]]);
    await adapt();
    expect([await text('#legend-title'), await text('#curl')]).toEqual(['C_p', expect.stringContaining(names[0])]);
    expect(await page.locator('sub, sup, b').count()).toBe(0);
  });

  it('says why cells are grey, and sets a layer apart', async () => {
    await open(json('layered.json', LAYERED));
    await page.uncheck('#edges');
    const colours = async () => {
      const { width, height, at } = await pixelsOf(page, 'before');
      return [at(0, -0.4 * 0.94 * Math.min(width, height)), at(0, 40)];
    };
    await page.selectOption('#colour', 'measure:edgeShapeSigmaMin');
    expect(difference((await colours())[0], UNDEFINED_VALUE)).toBeLessThan(3);
    expect(await text('#legend')).toMatch(/1 cell is grey. This measure is for simplices only/);
    await page.selectOption('#colour', 'kinds:');
    const [layer, above] = await colours();
    expect(difference(layer, above)).toBeGreaterThan(20);
    expect(await text('#legend')).toMatch(/triangle\s+quadrilateral/);
    await page.click('#to-layer');
    expect((await pixelsOf(page, 'before')).at(0, 0)).toEqual(layer);
  });

  it('builds a wall layer at one edge length, with no field, and reports it', async () => {
    const { points, cells } = request(1).mesh;
    const wall = [0, 1].map((at) => points.findIndex(([x, y]) => x === at && y === 0));
    await open(
      json('bare.json', { mesh: { points, cells, facets: [wall], facetTags: [7], facetTagNames: { 7: 'wall' } } }),
    );
    expect(await page.locator('#preset option').allInnerTexts()).toContain('cfd');
    await page.selectOption('#size-kind', 'size');
    await page.fill('#size', '0.1');
    await page.click('#more summary');
    await page.selectOption('#layers', 'adapt');
    await page.fill('#wallSpacing', 'wall:0.001:1.2:5');
    await adapt();
    expect(await text('#report')).toMatch(/wall\s+\d+ → 5\s+\S+ → 0.001/);
    expect(await page.isVisible('#to-layer')).toBe(true);
  });

  it('shows one tagged surface from inside a solid', async () => {
    const points = [[0, 0, 0], [9, 0, 0], [0, 9, 0], [0, 0, 9], [1, 1, 1]]; // prettier-ignore
    const cells = [[4, 1, 2, 3], [0, 4, 2, 3], [0, 1, 4, 3], [0, 1, 2, 4]]; // prettier-ignore
    await open(
      json('solid.json', {
        mesh: { points, cells, facets: [[1, 2, 4]], facetTags: [5], facetTagNames: { 5: 'baffle' } },
      }),
    );
    const swatch = await page
      .locator('#legend li', { hasText: 'baffle' })
      .locator('i')
      .evaluate((i) => i.style.background);
    const blueness = ([red, , blue]) => blue / red;
    const isBaffleSeen = async () => {
      const { at } = await pixelsOf(page, 'before');
      const samples = [-60, -30, 0, 30, 60].flatMap((x) => [-60, -30, 0, 30, 60].map((y) => at(x, y)));
      return samples.some((colour) => Math.abs(blueness(colour) - blueness(swatch.match(/\d+/g))) < 0.05);
    };
    expect(await isBaffleSeen()).toBe(false);
    await page.selectOption('#surface', { label: 'baffle' });
    expect(await isBaffleSeen()).toBe(true);
  });

  it('has an API page whose upload form adapts a mesh', async () => {
    await page.goto(`${server.url}/docs`);
    const section = page.locator('#operations-operations-adapt');
    await section.locator('.opblock-summary-control').click();
    await section.getByText('Try it out').click();
    await section.getByLabel('Request content type').selectOption('multipart/form-data');
    const [mesh, solution] = meditFiles();
    await section.locator('[data-property-name=mesh] input[type=file]').setInputFiles(upload('in.mesh', mesh));
    await section.locator('[data-property-name=solution] input[type=file]').setInputFiles(upload('u.sol', solution));
    await section.locator('[data-param-name=vertices] input').fill('100');
    // Swagger UI takes in what is typed only after a pause.
    await page.waitForTimeout(1000);
    const [response] = await Promise.all([page.waitForResponse(/v1\/adapt/), section.getByText('Execute').click()]);
    expect(await response.json()).toMatchObject({ report: { output: { vertices: expect.closeTo(100, -1.5) } } });
  });
});
