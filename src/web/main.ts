import { Activity, announce, clearError, type OnProgress } from './activity.js';
import { ApiKey } from './api-key.js';
import { Client, type Job } from './client.js';
import { ColourMenu } from './colour-menu.js';
import { byId, saveFile, selectById } from './dom.js';
import { fetchExample, listenForFiles, listFiles } from './file-list.js';
import { clearFields, offerFields, readGoal, readSubject } from './goal-form.js';
import { showReport, showWarnings } from './report.js';
import { arrangeFiles, curlCommand, type Download, DOWNLOADS, formOf, type Upload } from './request.js';
import { Stage } from './stage.js';

const key = new ApiKey();
const client = new Client(key);
const activity = new Activity();
const stage = new Stage();
const colours = new ColourMenu(stage, client, activity);

let uploads: Upload[] = [];
let jobId: string | undefined;

const chosenFormat = (): Download => DOWNLOADS[selectById('format').selectedIndex];

function showCommand(): void {
  const options = readGoal();
  byId('command').hidden = selectById('field').length === 0;
  byId('curl').textContent = curlCommand(document.baseURI, uploads, options, chosenFormat(), key.value !== '');
  byId('copy').textContent = 'Copy';
}

/** Browsers keep the clipboard from pages that come over plain HTTP, so there the text is selected instead. */
async function copyCommand(): Promise<void> {
  try {
    await navigator.clipboard.writeText(byId('curl').textContent);
    byId('copy').textContent = 'Copied';
  } catch {
    getSelection()?.selectAllChildren(byId('curl'));
    byId('copy').textContent = 'Selected: press Ctrl+C';
  }
}

function replaceJob(id?: string): void {
  activity.cancel('download');
  if (jobId) client.discard(jobId);
  jobId = id;
  byId<HTMLButtonElement>('download').disabled = !id;
}

/** Drops the result, which belongs to the files that were open. */
function setUploads(chosen: Upload[], example = ''): void {
  activity.cancel('adapt');
  replaceJob();
  uploads = chosen;
  listFiles(uploads, remove);
  selectById('examples').value = example;
  byId('welcome').hidden = uploads.length > 0;
  byId('workspace').hidden = uploads.length === 0;
}

function remove(removed: Upload): void {
  byId('choose').focus();
  if (removed !== uploads[0]) return open(() => uploads.filter((upload) => upload !== removed));
  for (const kind of ['open', 'colour']) activity.cancel(kind);
  clearError();
  setUploads([]);
  clearFields();
  showCommand();
}

/** What is open stays open if the new files cannot be read. */
function open(gather: (signal: AbortSignal) => Upload[] | Promise<Upload[]>, example = ''): void {
  clearError();
  void activity.run('open', 'The files cannot be opened.', async (signal, onProgress) => {
    onProgress('Reading the files');
    const chosen = await gather(signal);
    await colours.loadCatalogue();
    const { dataset, warnings } = await client.read(formOf(chosen), signal);
    signal.throwIfAborted();
    const fromWelcome = byId('welcome').contains(document.activeElement);
    stage.showInput(dataset, chosen[0] === uploads[0]);
    setUploads(chosen, example);
    colours.reset();
    offerFields(dataset);
    showCommand();
    showReport();
    showWarnings(warnings);
    announce(`Opened ${uploads[0].file.name}.`);
    if (fromWelcome) byId('adapt').focus();
    await colours.offer(readSubject());
  });
}

function describeJob({ state, progress }: Job, onProgress: OnProgress): void {
  if (state === 'queued') onProgress('Waiting for a free worker');
  else if (state === 'succeeded') onProgress('Fetching the result');
  else onProgress(progress ? `Adapting: ${progress.stage}` : 'Adapting', progress?.fraction);
}

function adapt(): void {
  clearError();
  void activity.run('adapt', 'The mesh cannot be adapted.', async (signal, onProgress) => {
    onProgress('Sending the files');
    const answer = await client.adapt(formOf(uploads, readGoal()), (job) => describeJob(job, onProgress), signal);
    replaceJob(answer.id);
    stage.showResult(answer.dataset);
    colours.reset();
    showReport(answer.report);
    showWarnings(answer.warnings);
    announce('The adapted mesh is ready.');
    await colours.refresh();
  });
}

function download(): void {
  clearError();
  void activity.run('download', 'The result cannot be downloaded.', async (signal, onProgress) => {
    const format = chosenFormat();
    onProgress('Writing the file');
    const { file, warnings } = await client.download(jobId!, format, signal);
    saveFile(`adapted.${format.extension}`, file);
    showWarnings(warnings, 'add');
  });
}

selectById('format').append(
  ...DOWNLOADS.map(({ name, label, extension }) => new Option(`${label} (.${extension})`, name)),
);
listenForFiles(
  (files) => open(() => arrangeFiles(uploads, files)),
  (name) => open(async (signal) => arrangeFiles([], await fetchExample(name, signal)), name),
);
byId('goal').onsubmit = (event) => {
  event.preventDefault();
  adapt();
};
byId('goal').oninput = byId('format').oninput = showCommand;
byId('field').onchange = () => void colours.offer(readSubject());
byId('download').onclick = download;
byId('copy').onclick = () => void copyCommand();
// Asks at once for the key, where one is needed.
void activity.run('start', 'The service is not ready.', () => colours.loadCatalogue());
