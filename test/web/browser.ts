import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { decode } from 'fast-png';
import { chromium } from 'playwright-core';
import { writeDataset } from '../../src/formats/index.js';
import { createContext } from '../../src/runtime/context.js';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];

/** The browser on the PATH, if there is one. */
export const chromiumPath = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((folder) => NAMES.map((name) => join(folder, name)))
  .find(existsSync);

/** With WebGL in software, and none of the browser's own traffic. */
export const launchBrowser = () =>
  chromium.launch({
    executablePath: chromiumPath,
    args: [
      ...['--use-angle=swiftshader', '--enable-unsafe-swiftshader', '--disable-quic', '--no-first-run'],
      ...['--disable-background-networking', '--disable-component-update', '--disable-sync'],
    ],
  });

/** Opens the viewer. `faults` collects script errors, refusals by the content policy, and requests to other origins. */
export async function openViewer(browser, url, viewport = { width: 1200, height: 720 }) {
  const context = await browser.newContext({ viewport, permissions: ['clipboard-read', 'clipboard-write'] });
  const page = await context.newPage();
  const faults = [];
  page.setDefaultTimeout(100_000);
  page.on('pageerror', (error) => faults.push(error.message));
  page.on(
    'console',
    (message) => /Security Policy|GL_INVALID|WebGL: /.test(message.text()) && faults.push(message.text()),
  );
  page.on('request', (request) => new URL(request.url()).origin !== url && faults.push(request.url()));
  await page.goto(url);
  return { page, faults };
}

/** Waits until nothing runs and the last frame is drawn. */
export async function settle(page) {
  await page.locator('#activity').waitFor({ state: 'hidden' });
  await page.evaluate('new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))');
}

/** What a pane shows. `at` takes pixels from its centre, y upwards. */
export async function pixelsOf(page, pane) {
  await settle(page);
  const { width, height, channels, data } = decode(await page.locator(`#${pane} canvas`).screenshot());
  const at = (x, y) => {
    const start = channels * (width * Math.floor(height / 2 - y) + Math.floor(width / 2 + x));
    return Array.from(data.subarray(start, start + 3));
  };
  return { width, height, at };
}

export const difference = (a, b) => Math.max(...a.map((value, i) => Math.abs(value - b[i])));

/** A file for the page's picker. */
export const upload = (name, bytes) => ({ name, mimeType: 'application/octet-stream', buffer: Buffer.from(bytes) });

export const fileOf = (name, dataset) =>
  upload(name, Buffer.concat(writeDataset('json', dataset, 'a', createContext())[0].chunks));
