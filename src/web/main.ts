import { Activity, announce, clearError } from './activity.js';
import { ApiKey } from './api-key.js';
import { type Answer, Client, readAnswer } from './client.js';
import { ColourMenu } from './colour-menu.js';
import { byId, saveFile, selectById } from './dom.js';
import { fetchExample, listenForFiles, listFiles, listWaiting } from './file-list.js';
import { clearFields, offerFields, readGoal, readSubject, setGoal, suitFieldToPreset } from './goal-form.js';
import { LeftJobs } from './left-jobs.js';
import { Opener } from './opening.js';
import { offerOptions } from './option-controls.js';
import { chosenFormat, copyCommand, showOutcome } from './outcome.js';
import { OwnJobs } from './own-jobs.js';
import { showReport, showWarnings } from './report.js';
import { arrangeFiles, DOWNLOADS, sameOptions, type Upload } from './request.js';
import { forgetOldRuns, loadRun, newRun, type Opened, type Run, runsOfTab } from './runs.js';
import { Stage } from './stage.js';

const key = new ApiKey();
const client = new Client(key);
const activity = new Activity();
const stage = new Stage();
const colours = new ColourMenu(stage, client, activity);
const opener = new Opener(client);
const jobs = new OwnJobs(client, activity, showResult);
const leftJobs = new LeftJobs(client, (run) => pickUp([run]));

let opened: Opened | undefined;

const uploads = (): Upload[] => opened?.uploads ?? [];

const showCommand = (): void => showOutcome(jobs.shown, uploads(), readGoal(), key.value !== '');

function showWaiting(): void {
  listWaiting(opener.waiting, (removed) => {
    opener.waiting = opener.waiting.filter((file) => file !== removed);
    showWaiting();
  });
}

/** Drops the result, which belongs to the files that were open. */
function setOpened(files?: Opened, example = ''): void {
  jobs.discardAll();
  opened = files && { uploads: files.uploads, answer: files.answer };
  listFiles(uploads(), remove);
  selectById('examples').value = example;
  byId('welcome').hidden = Boolean(opened);
  byId('workspace').hidden = !opened;
}

function showInput(files: Opened & Answer, example?: string): void {
  const fromWelcome = byId('welcome').contains(document.activeElement);
  stage.showInput(files.dataset, files.uploads[0] === uploads()[0]);
  setOpened(files, example);
  colours.reset();
  offerFields(files.dataset);
  showCommand();
  showReport();
  showWarnings(files.warnings);
  announce(`Opened ${files.uploads[0].file.name}.`);
  if (fromWelcome) byId('adapt').focus();
}

async function showResult({ dataset, report, warnings }: Answer): Promise<void> {
  stage.showResult(dataset);
  colours.reset();
  showCommand();
  showReport(report);
  showWarnings(warnings);
  announce('The adapted mesh is ready.');
  await colours.refresh();
}

function remove(removed: Upload): void {
  byId('choose').focus();
  const others = uploads().filter((upload) => upload !== removed);
  if (removed !== uploads()[0]) return open((signal) => opener.read(others, signal));
  for (const kind of ['open', 'colour']) activity.cancel(kind);
  clearError();
  setOpened();
  clearFields();
  showCommand();
}

/** What is open stays open if the new files cannot be read. */
function open(read: (signal: AbortSignal) => Promise<(Opened & Answer) | undefined>, example?: string): void {
  clearError();
  void activity.run('open', 'The files cannot be opened.', async (signal, onProgress) => {
    onProgress('Reading the files');
    await prepare();
    const files = await client.notingWait('Reading the files', onProgress, read(signal)).finally(showWaiting);
    signal.throwIfAborted();
    if (!files) return;
    showInput(files, example);
    await colours.offer(readSubject());
  });
}

/** Opens the files of runs that were begun before this page was, and follows each in turn. */
function pickUp(runs: Run[]): void {
  const last = runs.at(-1)!;
  void activity.run('open', 'The earlier work cannot be shown.', async (signal, onProgress) => {
    onProgress('Opening the earlier work');
    const input = await readAnswer(last.opened.answer);
    signal.throwIfAborted();
    showInput({ ...last.opened, ...input });
    setGoal(last.options);
    showCommand();
    void colours.offer(readSubject());
    void jobs.followInTurn(runs.map((run) => ({ ...run, opened: opened! })));
    void leftJobs.refresh();
  });
}

function adapt(): void {
  const options = readGoal();
  // The second click of a double click asks for what is already under way.
  if (activity.isRunning('adapt') && jobs.pending && sameOptions(jobs.pending.options, options)) return;
  clearError();
  void jobs.follow(newRun(opened!, options));
  void leftJobs.refresh();
}

function download(): void {
  clearError();
  void activity.run('download', 'The result cannot be downloaded.', async (signal, onProgress) => {
    const format = chosenFormat();
    onProgress('Writing the file');
    const { file, warnings } = await client.download(jobs.shown!.jobId!, format, signal);
    saveFile(`adapted.${format.extension}`, file);
    showWarnings(warnings, 'add');
  });
}

let hasOptions = false;

/** Loads what the menus offer. It asks for the key, where one is needed. */
async function prepare(): Promise<void> {
  await colours.loadCatalogue();
  const parameters = hasOptions ? undefined : await client.listOptions();
  if (parameters && !hasOptions) offerOptions(parameters);
  hasOptions = true;
}

async function start(): Promise<void> {
  const saved = await Promise.all(runsOfTab().map(loadRun));
  const runs = saved.filter((run) => run !== undefined);
  await prepare();
  if (runs.length > 0 && !opened) pickUp(runs);
  else void leftJobs.refresh();
  void forgetOldRuns();
}

selectById('format').append(
  ...DOWNLOADS.map(({ name, label, extension }) => new Option(`${label} (.${extension})`, name)),
);
listenForFiles(
  (files) => open((signal) => opener.add(uploads(), files, signal)),
  (name) => open(async (signal) => opener.read(arrangeFiles([], await fetchExample(name, signal)), signal), name),
);
byId('goal').onsubmit = (event) => {
  event.preventDefault();
  adapt();
};
byId('goal').oninput = byId('format').oninput = showCommand;
byId('first-options').oninput = () => suitFieldToPreset(selectById('preset').value);
byId('field').onchange = () => void colours.offer(readSubject());
byId('download').onclick = download;
byId('copy').onclick = () => void copyCommand();
void activity.run('start', 'The service is not ready.', start);
