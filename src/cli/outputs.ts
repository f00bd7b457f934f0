import type { Context } from '../runtime/context.js';
import { InputError } from '../errors.js';
import { serialiseJson } from '../formats/index.js';
import { vertexCount } from '../mesh/mesh.js';
import { answerFiles, answerFormat, reportOf, SVG } from '../operations/answer.js';
import { formatOfPath, placeFiles, STANDARD_STREAM } from '../operations/disk.js';
import type { Operation } from '../operations/operation.js';
import { checkWritable, identity, writeTogether, type PendingFile } from '../operations/output-files.js';
import type { FilePart } from '../operations/parts.js';
import type { Result } from '../operations/run.js';
import { LINKED } from './inputs.js';
import { printResult } from './terminal.js';

export interface OutputFlags {
  output?: string;
  format?: string;
  report?: string;
  overwrite?: boolean;
}

/** While there is a listener, a signal cannot end the process in the middle of a synchronous step. */
function uninterrupted(step: () => void): void {
  const ignore = (): void => undefined;
  process.on('SIGINT', ignore).on('SIGTERM', ignore);
  try {
    step();
  } finally {
    process.off('SIGINT', ignore).off('SIGTERM', ignore);
  }
}

/** Where a command's results go. It refuses what it can before the work is done. */
export class Outputs {
  readonly #flags: OutputFlags;
  readonly #path?: string;
  readonly #format: string;
  readonly #inputs: FilePart[];

  constructor(operation: Operation, flags: OutputFlags, inputs: FilePart[]) {
    const path = flags.output === STANDARD_STREAM ? undefined : flags.output;
    const implied = (file: string): string => (/\.svg(\.gz)?$/i.test(file) ? SVG.name : formatOfPath(file));
    this.#flags = flags;
    this.#path = path;
    this.#inputs = inputs;
    this.#format = answerFormat(operation, flags.format ?? (path === undefined ? undefined : implied(path))).name;
    for (const file of [path, flags.report]) if (file !== undefined) checkWritable(file);
  }

  /** Returns the paths that it wrote. */
  write(result: Result, context: Context): string[] {
    const write = (baseName: string): ReturnType<typeof answerFiles> =>
      answerFiles(result, this.#format, baseName, context);
    const [printed, ...unprinted] = this.#path === undefined ? write('out') : [];
    if (unprinted.length > 0) {
      const names = unprinted.map(({ name }) => name).join(', ');
      context.warn('files-omitted', `Standard output takes one file, so ${names} is left out. Use -o to get all.`);
    }
    const files = this.#path === undefined ? [] : placeFiles(this.#path, write);
    const replaceable = this.#replaceable(result, files, context);
    if (this.#flags.report !== undefined)
      files.push({ path: this.#flags.report, chunks: serialiseJson(reportOf(result)) });
    this.#protect(files, replaceable);
    if (files.length > 0) uninterrupted(() => writeTogether(files));
    if (printed) printResult(printed.chunks);
    return files.map(({ path }) => path);
  }

  #inputAt(path: string): FilePart | undefined {
    return this.#inputs.find(({ name }) => identity(name) === identity(path));
  }

  /** Naming the input mesh as the output asks for it, and its solution, to give way to the new ones. */
  #replaceable(result: Result, files: PendingFile[], context: Context): PendingFile[] {
    if (!result.mesh || this.#path === undefined || this.#inputAt(this.#path)?.role !== 'mesh') return [];
    const replaced = files.filter(({ path }) => ['mesh', 'solution', LINKED].includes(this.#inputAt(path)?.role ?? ''));
    context.warn('input-replaced', `The result replaces the input ${replaced.map(({ path }) => path).join(' and ')}.`);
    return replaced;
  }

  #protect(files: PendingFile[], replaceable: PendingFile[]): void {
    files.forEach((file, index) => {
      if (files.findIndex(({ path }) => identity(path) === identity(file.path)) < index) {
        throw new InputError('output-clash', `Two results would both go to ${file.path}.`);
      }
      const input = this.#inputAt(file.path);
      if (!input || this.#flags.overwrite || replaceable.includes(file)) return;
      const advice = 'Choose another name, or pass --overwrite.';
      throw new InputError('output-is-input', `Writing ${file.path} would overwrite the ${input.role} file. ${advice}`);
    });
  }
}

/** One line on what was written. */
export function summary({ mesh, on, fields, cellFields }: Result, paths: string[]): string {
  const count = (fields?.size ?? 0) + (cellFields?.size ?? 0);
  const contents = [
    ...(mesh ? [`${vertexCount(on)} vertices`, `${on.cells.kinds.length} cells`] : []),
    ...(count > 0 ? [`${count} field${count === 1 ? '' : 's'}`] : []),
  ];
  return `wrote ${paths.join(', ')}${contents.length > 0 ? ` (${contents.join(', ')})` : ''}`;
}
