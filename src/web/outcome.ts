// The step "Take the result". With a result, all of it describes that run; before, the command follows the form.
import { byId, selectById } from './dom.js';
import { readableName } from './names.js';
import { curlCommand, type Download, DOWNLOADS, type Options, sameOptions, type Upload } from './request.js';
import type { Run } from './runs.js';

export const chosenFormat = (): Download => DOWNLOADS[selectById('format').selectedIndex];

export function showOutcome(run: Run | undefined, uploads: Upload[], form: Options, isKeyed: boolean): void {
  const options = run?.options ?? form;
  byId('command').hidden = !run && byId<HTMLButtonElement>('adapt').disabled;
  byId('curl').textContent = curlCommand(document.baseURI, uploads, options, chosenFormat(), isKeyed);
  byId('copy').textContent = 'Copy';
  byId<HTMLButtonElement>('download').disabled = !run;
  byId('stale').hidden = byId('report-stale').hidden = sameOptions(options, form);
  const words = Object.entries(run?.options ?? {}).map(([name, value]) => `${name} ${readableName(value)}`);
  byId('report-run').textContent = words.join(', ');
}

/** Browsers keep the clipboard from pages that come over plain HTTP, so there the text is selected instead. */
export async function copyCommand(): Promise<void> {
  try {
    await navigator.clipboard.writeText(byId('curl').textContent);
    byId('copy').textContent = 'Copied';
  } catch {
    getSelection()?.selectAllChildren(byId('curl'));
    byId('copy').textContent = 'Selected: press Ctrl+C';
  }
}
