import { byId, element, inputById, saveFile, selectById } from './dom.js';
import type { Upload } from './request.js';

/** Calls back for files that are chosen or dropped anywhere on the page, and for an example that is picked. */
export function listenForFiles(onFiles: (files: File[]) => void, onExample: (name: string) => void): void {
  const [picker, examples] = [inputById('picker'), selectById('examples')];
  const take = (files?: FileList | null): void => void (files?.length && onFiles([...files]));
  byId('choose').onclick = () => picker.click();
  picker.onchange = () => {
    take(picker.files);
    picker.value = '';
  };
  examples.onchange = () => examples.value && onExample(examples.value);
  for (const button of document.querySelectorAll<HTMLElement>('[data-example]')) {
    button.onclick = () => onExample(button.dataset.example!);
  }
  addEventListener('dragover', (event) => {
    event.preventDefault();
    document.body.classList.toggle('dropping', event.dataTransfer?.types.includes('Files'));
  });
  addEventListener('dragleave', () => document.body.classList.remove('dropping'));
  addEventListener('drop', (event) => {
    event.preventDefault();
    document.body.classList.remove('dropping');
    take(event.dataTransfer?.files);
  });
}

export function fetchExample(name: string, signal: AbortSignal): Promise<File[]> {
  const fetchFile = async (file: string): Promise<File> => {
    const response = await fetch(`examples/${file}`, { signal });
    if (!response.ok) throw new Error(`The service has no example ${file}.`);
    return new File([await response.blob()], file);
  };
  return Promise.all([`${name}.mesh`, `${name}.sol`].map(fetchFile));
}

/** The name saves its file, since the curl command needs an example or an archive's files on disk. */
function fileRow(file: File, note: string, onRemove: () => void): HTMLElement {
  const link = element('a', { href: '#', title: `Save ${file.name}` }, file.name);
  link.onclick = (event) => {
    event.preventDefault();
    saveFile(file.name, file);
  };
  const remove = element('button', { className: 'small', ariaLabel: `Remove ${file.name}`, onclick: onRemove }, '×');
  return element('li', { className: 'row' }, link, element('small', { className: 'hint' }, note), remove);
}

export function listFiles(uploads: Upload[], onRemove: (upload: Upload) => void): void {
  byId('files').replaceChildren(...uploads.map((upload) => fileRow(upload.file, upload.role, () => onRemove(upload))));
}

export function listWaiting(files: File[], onRemove: (file: File) => void): void {
  byId('waiting').replaceChildren(...files.map((file) => fileRow(file, 'waits for its mesh', () => onRemove(file))));
}
