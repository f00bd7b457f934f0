import { execSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { createContext } from '../../src/runtime/context.js';
import { readMeshFile } from '../../src/formats/index.js';
import { rampColour } from '../../src/render/colours.js';
import { dataset, grid } from '../support/grids.js';
import { scratch, startServer, until } from '../support/server.js';
import { hasProgram } from '../support/tools.js';
import { chromiumPath, difference, fileOf, launchBrowser, openViewer, pixelsOf, settle } from './browser.js';

const KEY = 'a-key-for-the-viewer-tests';

describe.skipIf(!hasProgram(chromiumPath ?? 'chromium'))('the viewer', () => {
  let server, browser, page, faults;
  const folder = scratch();
  const text = (selector) => page.locator(selector).innerText();
  const open = async (...files) => {
    await page.setInputFiles('#picker', files);
    await settle(page);
  };
  const adapt = async (vertices) => {
    await page.fill('#vertices', String(vertices));
    await page.press('#vertices', 'Enter');
    await settle(page);
  };

  beforeAll(async () => {
    [server, browser] = await Promise.all([startServer({ ANISOMESH_API_KEYS: KEY }), launchBrowser()]);
    ({ page, faults } = await openViewer(browser, server.url));
  });
  afterEach(() => expect(faults).toEqual([]));
  afterAll(async () => {
    await Promise.all([browser?.close(), server?.stop()]);
    rmSync(folder, { recursive: true });
  });

  it('asks for the key until it is right', async () => {
    await page.fill('#key', 'mistyped');
    await page.keyboard.press('Enter');
    await page.getByText('refused that key').waitFor();
    await page.fill('#key', KEY);
    await page.keyboard.press('Enter');
    await page.locator('#key-dialog').waitFor({ state: 'hidden' });
    expect(await page.locator('#error').isVisible()).toBe(false);
  });

  it('adapts an example by keyboard, and downloads the result', async () => {
    await page.getByText('Try the airfoil').press('Enter');
    await settle(page);
    expect(await text('#legend')).toContain('airfoil (1)');
    await page.keyboard.press('Enter');
    await settle(page);
    const [download] = await Promise.all([page.waitForEvent('download'), page.press('#download', 'Enter')]);
    const file = { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
    const { mesh, fields } = readMeshFile([file], createContext());
    expect([file.name, ...fields.keys()]).toEqual(['adapted.vtu', 'Mach']);
    expect(await text('#after figcaption')).toContain(`${(mesh.points.length / 2).toLocaleString('en')} vertices`);
    expect(await text('#report')).toMatch(/L2 error\s+\S+\s+\S+\s+÷.*% of edges fit the metric/s);
  });

  it('colours both meshes by a measure, with a histogram for each', async () => {
    await page.selectOption('#colour', 'measure:l2Error');
    await settle(page);
    const totals = await page
      .locator('.bars')
      .evaluateAll((all) => all.map((bars) => [...bars.children].map(({ title }) => title.split(': ')[1])));
    const captions = await page.locator('figcaption').allInnerTexts();
    totals.forEach((bins, i) => {
      const cells = bins.reduce((sum, bin) => sum + parseInt(bin.replace(',', '')), 0);
      expect(captions[i]).toContain(`${cells.toLocaleString('en')} cells`);
    });
    expect([totals.length, await page.isChecked('#log')]).toEqual([2, true]);
    await page.selectOption('#colour', 'tags:');
  });

  const hostile = `@<img src=x> it's, $HOME;`;
  const ramp = fileOf(
    `it's a "ramp", $x;.json`,
    dataset(grid(2, 6), { [hostile]: (x) => x, bowl: (x, y) => x * x + y * y }),
  );

  it('draws a field in its colours, and moves both panes together', async () => {
    await open(ramp);
    await adapt(60);
    await page.uncheck('#edges');
    const fitted = await pixelsOf(page, 'before');
    const side = 0.94 * Math.min(fitted.width, fitted.height);
    for (const x of [0.1, 0.5, 0.8]) expect(difference(fitted.at(side * (x - 0.5), 0), rampColour(x))).toBeLessThan(5);
    for (const key of ['+', 'ArrowRight', 'ArrowRight']) await page.press('#after canvas', key);
    for (const pane of ['before', 'after']) {
      expect(difference((await pixelsOf(page, pane)).at(0, 0), rampColour(0.5 + 80 / 1.5 / side))).toBeLessThan(5);
    }
  });

  it('keeps names as text, and gives a curl command that makes the same file', async () => {
    expect(await text('#legend-title')).toBe(hostile);
    expect(await page.locator('main img').count()).toBe(0);
    const [download] = await Promise.all([page.waitForEvent('download'), page.click('#download')]);
    await page.click('#copy');
    const command = await page.evaluate('navigator.clipboard.readText()');
    expect(command).not.toContain(KEY);
    writeFileSync(join(folder, ramp.name), ramp.buffer);
    execSync(command, { cwd: folder, env: { PATH: process.env.PATH, ANISOMESH_API_KEY: KEY }, stdio: 'ignore' });
    expect(readdirSync(folder).sort()).toEqual(['adapted.vtu', ramp.name]);
    expect(readFileSync(join(folder, 'adapted.vtu')).equals(readFileSync(await download.path()))).toBe(true);
  });

  it('cancels a job in the service', async () => {
    await page.selectOption('#field', 'field:bowl');
    await page.fill('#vertices', '3000000');
    await page.click('#adapt');
    await page.getByText(/^Adapting/).waitFor();
    const [answer] = await Promise.all([
      page.waitForResponse((response) => response.request().method() === 'DELETE'),
      page.click('#cancel'),
    ]);
    const read = async () => (await fetch(answer.url(), { headers: { authorization: `Bearer ${KEY}` } })).json();
    await until(async () => (await read()).state === 'cancelled');
    expect(await page.locator('#error').isVisible()).toBe(false);
  });

  it('says why a job or a file is refused, and keeps what is open', async () => {
    await adapt(1e9);
    expect(await text('#error')).toMatch(/cannot be adapted.*limit/s);
    await open({
      ...ramp,
      name: 'cut-off.mesh',
      buffer: Buffer.from('MeshVersionFormatted 2\nDimension 2\nVertices\n3\n0 0 0\n'),
    });
    expect(await text('#error')).toMatch(/cannot be opened.*cut-off\.mesh.*line/s);
    expect(await text('#before figcaption')).toContain('49 vertices');
  });

  it('takes a dropped mesh with no field, then its solution', async () => {
    const drop = async (name, content) => {
      const dataTransfer = await page.evaluateHandle(`new DataTransfer()`);
      await dataTransfer.evaluate((data, file) => data.items.add(new File([file[1]], file[0])), [name, content]);
      await page.dispatchEvent('main', 'drop', { dataTransfer });
      await settle(page);
    };
    await drop('bare.json', fileOf('', dataset(grid(2, 1))).buffer.toString());
    expect([await page.isDisabled('#adapt'), await page.isVisible('#no-field')]).toEqual([true, true]);
    await drop('heat.csv', 'heat\n1\n2\n3\n5\n');
    expect([await page.isDisabled('#adapt'), await text('#legend-title')]).toEqual([false, 'heat']);
  });

  it('opens a table as points once the mesh is closed', async () => {
    await page.getByLabel('Remove bare.json').click();
    expect(await page.isVisible('#welcome')).toBe(true);
    await open({ ...ramp, name: 'points.csv', buffer: Buffer.from('x,y,u\n0,0,0\n1,1,0\n0,1,0\n0.5,0.5,1\n') });
    expect(difference((await pixelsOf(page, 'before')).at(0, 0), rampColour(1))).toBeLessThan(5);
  });

  it('cuts through a solid to show its inside', async () => {
    const core = (...point) => Number(point.every((x) => x > 0.1 && x < 0.9));
    await open(fileOf('core.json', dataset(grid(3, 4), { core })));
    const redness = async () => {
      const [red, , blue] = (await pixelsOf(page, 'before')).at(0, 0);
      return Math.sign(red - blue);
    };
    expect(await redness()).toBe(-1);
    await page.selectOption('#cut', 'y');
    expect(await redness()).toBe(1);
  });
});
