// The viewer on a million triangles, in Chromium with WebGL in software: npm run build && npx tsx bench/viewer.ts
// A path as its argument saves a screenshot there.
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createContext } from '../src/runtime/context.js';
import { writeDataset } from '../src/formats/index.js';
import { dataset, grid } from '../test/support/grids.js';
import { scratch, startServer } from '../test/support/server.js';
import { launchBrowser, openViewer, settle } from '../test/web/browser.js';

const folder = scratch();
const input = dataset(grid(2, 708), { u: (x, y) => Math.tanh(30 * (y - 0.5 - 0.2 * Math.sin(7 * x))) + x * y });
const [file] = writeDataset('npz', input, join(folder, 'large'), createContext());
writeFileSync(file.name, Buffer.concat(file.chunks));

const [server, browser] = await Promise.all([startServer(), launchBrowser()]);
try {
  const { page } = await openViewer(browser, server.url);
  page.setDefaultTimeout(900_000);
  const steps = {
    Open: () => page.setInputFiles('#picker', file.name),
    'Adapt to as many vertices': () => page.click('#adapt'),
    'Colour both by l2Error': () => page.selectOption('#colour', 'measure:l2Error'),
    Zoom: () => page.click('#zoom-in'),
  };
  console.log('| Step | Seconds | Shown |\n| --- | ---: | --- |');
  for (const [name, step] of Object.entries(steps)) {
    const start = performance.now();
    await step();
    await settle(page);
    // Only a screenshot waits for the drawing itself.
    await page.screenshot({ path: process.argv[2] });
    if (await page.isVisible('#error')) throw new Error(await page.innerText('#error'));
    const shown = (await page.locator('figcaption span').allInnerTexts()).filter(Boolean).join('; ');
    console.log(`| ${name} | ${((performance.now() - start) / 1000).toFixed(1)} | ${shown} |`);
  }
} finally {
  await Promise.all([browser.close(), server.stop()]);
  rmSync(folder, { recursive: true });
}
