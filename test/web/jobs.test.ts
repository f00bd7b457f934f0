import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { dataset, grid } from '../support/grids.js';
import { ENDLESS, getJson, reaches, submit } from '../support/requests.js';
import { startServer, until } from '../support/server.js';
import { hasProgram } from '../support/tools.js';
import { chromiumPath, fileOf, launchBrowser, openViewer, settle } from './browser.js';

const CUBE = fileOf('cube.json', dataset(grid(3, 2), { u: (x, y, z) => x * x + y * y + z * z }));

describe.skipIf(!hasProgram(chromiumPath ?? 'chromium'))("the viewer's jobs", () => {
  let server, browser, page, faults;
  const text = (selector) => page.locator(selector).innerText();
  const jobs = async (query = '') => (await getJson(`${server.url}/v1/jobs${query}`)).jobs;
  const openJobs = () => jobs('?state=queued,running');
  const startEndless = async (click = 'click') => {
    await page.fill('#vertices', `${ENDLESS.options.vertices}`);
    await page[click]('#adapt');
    await page.getByText(/^Adapting/).waitFor();
  };

  beforeAll(async () => void ([server, browser] = await Promise.all([startServer(), launchBrowser()])));
  beforeEach(async () => {
    ({ page, faults } = await openViewer(browser, server.url));
    await page.setInputFiles('#picker', CUBE);
    await settle(page);
  });
  afterEach(async () => {
    await page.context().close();
    expect([faults, await openJobs()]).toEqual([[], []]);
  });
  afterAll(() => Promise.all([browser?.close(), server?.stop()]));

  it('are one after a double click, and are picked up after a reload while they hold the only worker', async () => {
    await startEndless('dblclick');
    const [job, ...others] = await jobs();
    expect(others).toEqual([]);
    await page.reload();
    await page.getByText(/^Adapting/).waitFor();
    expect([await text('#files'), await page.inputValue('#vertices')]).toEqual([
      expect.stringContaining('cube.json'),
      '1000000',
    ]);
    await page.click('#cancel');
    await reaches(server, job.links.self, 'cancelled');
  });

  it('are not lost or doubled if the answer to their upload never arrives', async () => {
    const count = (await jobs()).length;
    const withhold = async () => {
      await page.route('**/v1/jobs/adapt', () => undefined, { times: 1 });
      const [sent] = await Promise.all([page.waitForRequest('**/v1/jobs/adapt'), page.click('#adapt')]);
      const body = new FormData();
      body.append('mesh', new Blob([CUBE.buffer]), CUBE.name);
      for (const [name, value] of [
        ['field', 'u'],
        ['vertices', '1000000'],
      ])
        body.append(name, value);
      const { 'x-request-id': id, 'idempotency-key': key } = sent.headers();
      return submit(server, 'adapt', body, { 'x-request-id': id, 'idempotency-key': key });
    };
    await page.fill('#vertices', '1000000');
    const first = await withhold();
    await page.click('#cancel');
    await reaches(server, first, 'cancelled');

    const second = await withhold();
    await page.reload();
    await page.getByText(/^Adapting/).waitFor();
    expect(await jobs()).toHaveLength(count + 2);
    await page.click('#cancel');
    await reaches(server, second, 'cancelled');
  });

  it.each(['Show it', 'Cancel it'])('are listed in a new tab if theirs was closed: %s', async (choice) => {
    await startEndless();
    const closed = page;
    page = await page.context().newPage();
    await closed.close();
    await page.goto(server.url);
    await page.getByText(/A job on cube.json .* is still running/).waitFor({ timeout: 100_000 });
    await page.getByText(choice).click();
    if (choice === 'Show it') {
      await page.getByText(/^Adapting/).waitFor();
      await page.click('#cancel');
    }
    await until(async () => (await openJobs()).length === 0);
    await page.locator('#left-jobs').waitFor({ state: 'hidden' });
  });

  it("say when they wait for another client's work, which the page does not offer to cancel", async () => {
    const path = await submit(server, 'adapt', ENDLESS);
    await reaches(server, path, 'running');
    await page.click('#adapt');
    await page.getByText('Waiting: all workers are busy').waitFor();
    await page.selectOption('#colour', 'measure:jacobianRatio');
    await page.getByText('Computing jacobianRatio: all workers are busy').waitFor();
    expect(await page.isVisible('#left-jobs')).toBe(false);
    await fetch(server.url + path, { method: 'DELETE' });
    await settle(page);
    expect(await text('#after figcaption')).toContain('vertices');
  });

  it('give a report, a download and a command of one run, after the form has changed and after a reload', async () => {
    await page.fill('#vertices', '60');
    await page.click('#more summary');
    await page.selectOption('#transfer', 'quadratic');
    await page.click('#adapt');
    await settle(page);
    const shown = () => Promise.all(['#curl', '#report-run', '#report', '#after figcaption'].map(text));
    const isStale = () => Promise.all(['#stale', '#report-stale'].map((id) => page.isVisible(id)));
    const run = await shown();
    expect(run.slice(0, 2)).toEqual([
      expect.stringMatching(/vertices=60.*transfer=quadratic/s),
      'field u, vertices 60, transfer quadratic',
    ]);
    expect(await isStale()).toEqual([false, false]);
    await page.fill('#vertices', '90');
    expect([await shown(), await isStale()]).toEqual([run, [true, true]]);

    const [reference] = await Promise.all([
      page.context().waitForEvent('page'),
      page.getByText('API', { exact: true }).click(),
    ]);
    await reference.waitForURL(/docs/);
    await reference.close();
    expect(await page.inputValue('#vertices')).toBe('90');

    await page.reload();
    await page.locator('#download:enabled').waitFor();
    expect([await shown(), await isStale()]).toEqual([run, [false, false]]);
  });
});
