// Which files to open, of those that the user has given so far.
import { unzipSync } from 'fflate';
import type { Warning } from '../runtime/context.js';
import { type Answer, type Client, Refused } from './client.js';
import { arrangeFiles, formOf, isSolution, type Upload } from './request.js';
import type { Opened } from './runs.js';

/** The report in our own archives, and what macOS adds to one. */
const NO_DATA = /(^|\/)(report\.json|\.[^/]*|)$/;

async function unpacked(file: File): Promise<File[]> {
  if (!/\.zip$/i.test(file.name)) return [file];
  const bytes = new Uint8Array(await file.arrayBuffer());
  let entries;
  try {
    entries = Object.entries(unzipSync(bytes, { filter: ({ name }) => !NO_DATA.test(name) }));
  } catch {
    throw new Error(`${file.name} is not a zip archive, or is damaged.`);
  }
  if (entries.length === 0) throw new Error(`${file.name} holds no mesh.`);
  return entries.map(([path, content]) => new File([content], path.split('/').at(-1)!));
}

export class Opener {
  /** Solutions that have not been read on a mesh yet. They are tried on the next one. */
  waiting: File[] = [];

  constructor(private readonly client: Client) {}

  async read(uploads: Upload[], signal: AbortSignal): Promise<Opened & Answer> {
    return { uploads, ...(await this.client.read(formOf(uploads), signal)) };
  }

  /** Gives nothing if the files are solutions and there is no mesh for them yet. */
  async add(open: Upload[], given: File[], signal: AbortSignal): Promise<(Opened & Answer) | undefined> {
    const files = (await Promise.all(given.map(unpacked))).flat();
    if (files.every(isSolution)) return this.addSolutions(open, files, signal);
    // A restart has coordinates, so on its own it was opened as points.
    const early = [
      ...(open.every(({ file }) => isSolution(file)) ? open.map(({ file }) => file) : []),
      ...this.waiting,
    ];
    const kept = early.filter(({ name }) => !files.some((file) => file.name === name));
    const opened = await this.readWith(files, kept, signal);
    this.waiting = [];
    return opened;
  }

  private async addSolutions(
    open: Upload[],
    files: File[],
    signal: AbortSignal,
  ): Promise<(Opened & Answer) | undefined> {
    this.waiting = this.waiting.filter(({ name }) => !files.some((file) => file.name === name));
    const holdsNoPoints = open.length === 0 && files.every(({ name }) => /\.solb?(\.gz)?$/i.test(name));
    try {
      if (!holdsNoPoints) return await this.read(arrangeFiles(open, files), signal);
    } catch (error) {
      if (error instanceof Refused) this.waiting.push(...files);
      throw error;
    }
    this.waiting.push(...files);
    return undefined;
  }

  private async readWith(files: File[], early: File[], signal: AbortSignal): Promise<Opened & Answer> {
    const uploads = arrangeFiles([], files);
    try {
      return await this.read([...uploads, ...early.map((file): Upload => ({ role: 'solution', file }))], signal);
    } catch (error) {
      if (early.length === 0 || !(error instanceof Refused && error.isFinal)) throw error;
      const opened = await this.read(uploads, signal);
      const message = `The mesh is opened without ${early.map(({ name }) => name).join(', ')}. ${error.message}`;
      return { ...opened, warnings: [{ code: 'solution-left-out', message } satisfies Warning, ...opened.warnings] };
    }
  }
}
