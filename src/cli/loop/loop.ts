// Solves, adapts and restarts. A cycle is finished once its folder holds its record, so a loop can be cut off anywhere.
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, extname, join, resolve } from 'node:path';
import { InputError } from '../../errors.js';
import { quote } from '../../words.js';
import { printResult, say } from '../terminal.js';
import { lastWords, runStep, StepError } from './step.js';
import { isSu2Config, SU2_FILES, SU2_FORCES, su2Config, su2RanOut } from './su2.js';
import { type CycleRecord, figuresOf, hasSettled, lastRow, type Watched } from './watch.js';

export interface LoopPlan {
  mesh: string;
  solver: string;
  counts: number[];
  directory: string;
  solution?: string;
  history?: string;
  watched: Watched[];
  adaptFlags: string[];
}

const RECORD = 'cycle.json';
const MESH = 'mesh';
/** A word of a command that needs no quotes, and so may be a file's name. */
const WORD = /(?<=^|\s)[\w./-]*\.[\w./-]+(?=[\s;]|$)/g;

const isFile = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
const readJson = <Value>(path: string): Value => JSON.parse(readFileSync(path, 'utf8')) as Value;
const shellWord = (text: string): string =>
  process.platform === 'win32' ? `"${text}"` : `'${text.replaceAll("'", `'\\''`)}'`;

function writeJson(path: string, value: unknown): void {
  writeFileSync(`${path}.part`, `${JSON.stringify(value, undefined, 2)}\n`);
  renameSync(`${path}.part`, path);
}

export async function runLoop(plan: LoopPlan): Promise<void> {
  const loop = new Loop(plan),
    records: CycleRecord[] = [];
  for (const [cycle, asked] of [undefined, ...plan.counts].entries()) {
    const record = loop.finished(cycle, asked) ?? (await loop.run(cycle, asked));
    records.push(record);
    printResult([Buffer.from(`${lineOf(cycle, record)}\n`)]);
    if (hasSettled(records, plan.watched))
      return say(`The watched figures have settled. The result is in ${loop.folder(cycle)}.`);
  }
  if (plan.watched.some(({ tolerance }) => tolerance !== undefined)) {
    say(
      'warning: The watched figures have not settled. Add larger counts, and run the same command to go on. [not-settled]',
    );
  }
}

function lineOf(cycle: number, { vertices, figures, converged, seconds }: CycleRecord): string {
  return [
    `cycle ${cycle}`,
    vertices === undefined ? 'first mesh' : `${vertices} vertices`,
    ...Object.entries(figures).map(([name, value]) => `${name} ${value.toPrecision(6)}`),
    `${Math.round(seconds)} s`,
    ...(converged === false ? ['(the solver ran out of iterations)'] : []),
  ].join('  ');
}

class Loop {
  private readonly plan: LoopPlan;
  private readonly configs: string[];
  private readonly meshName: string;
  private readonly solution: string;

  constructor(plan: LoopPlan) {
    const { mesh, solver, directory, adaptFlags } = plan;
    if (!isFile(mesh)) throw new InputError('file-not-found', `There is no mesh file ${quote(mesh)}.`);
    this.configs = (solver.match(WORD) ?? []).filter((word) => isFile(word) && isSu2Config(word));
    const isSu2 = this.configs.length > 0;
    if (!isSu2 && plan.solution === undefined)
      throw new InputError('missing-option', 'Name the file that the solver writes its solution to with --solution.');
    if (!isSu2 && plan.watched.length > 0 && plan.history === undefined)
      throw new InputError('missing-option', '--watch needs --history, the CSV file that holds its columns.');
    this.plan = plan;
    this.meshName = MESH + (isSu2 ? '.su2' : extname(mesh));
    this.solution = plan.solution ?? `${SU2_FILES.solution}.dat`;

    mkdirSync(directory, { recursive: true });
    const path = join(directory, 'loop.json'),
      identity = { mesh: basename(mesh), solver, adaptFlags };
    if (!existsSync(path) && readdirSync(directory).length > 0)
      throw new InputError('loop-mismatch', `${directory} holds other files. Choose another --directory.`);
    if (!existsSync(path)) writeJson(path, identity);
    const sameMesh =
      !existsSync(join(this.folder(0), RECORD)) ||
      readFileSync(mesh).equals(readFileSync(join(this.folder(0), this.meshName)));
    if (!sameMesh || JSON.stringify(readJson(path)) !== JSON.stringify(identity)) {
      throw new InputError(
        'loop-mismatch',
        `${directory} holds a loop with another mesh, solver or flags. Choose another --directory.`,
      );
    }
  }

  folder(cycle: number): string {
    return join(this.plan.directory, String(cycle).padStart(2, '0'));
  }

  finished(cycle: number, asked: number | undefined): CycleRecord | undefined {
    const path = join(this.folder(cycle), RECORD),
      record = existsSync(path) ? readJson<CycleRecord>(path) : undefined;
    if (!record || record.asked === asked) return record && { ...record, figures: this.figures(cycle) };
    throw new InputError(
      'loop-mismatch',
      `Cycle ${cycle} was run with ${record.asked} vertices, not ${asked}. Remove its folder and the later ones to run them again.`,
    );
  }

  async run(cycle: number, asked: number | undefined): Promise<CycleRecord> {
    const started = Date.now(),
      folder = this.folder(cycle);
    mkdirSync(folder, { recursive: true });
    if (asked === undefined) copyFileSync(this.plan.mesh, join(folder, this.meshName));
    const adapted = asked === undefined ? undefined : await this.adapt(cycle, asked);
    const log = await this.solve(cycle, adapted?.restart);
    const converged = this.configs.length > 0 ? !su2RanOut(log) : undefined;
    const record = {
      asked,
      vertices: adapted?.vertices,
      figures: this.figures(cycle),
      converged,
      seconds: (Date.now() - started) / 1000,
    };
    writeJson(join(folder, RECORD), record);
    return record;
  }

  private async adapt(cycle: number, vertices: number): Promise<{ vertices: number; restart?: string }> {
    const [from, to] = [this.folder(cycle - 1), this.folder(cycle)],
      { adaptFlags } = this.plan;
    const [log, report] = [join(to, 'adapt.log'), join(to, 'report.json')];
    // A file that the solver writes in each cycle, such as an adjoint, is named as it is in the cycle's folder.
    const flags = adaptFlags.map((word) => (!isFile(word) && isFile(join(from, word)) ? join(from, word) : word));
    const smooth =
      /--preset[ =]cfd|--boundary[ =]smooth/.test(flags.join(' ')) &&
      !/--reference|--boundary[ =](exact|frozen)/.test(flags.join(' '));
    const args = [
      ...[
        'adapt',
        join(from, this.meshName),
        '--solution',
        join(from, this.solution),
        '--vertices',
        String(vertices),
        ...flags,
      ],
      ...(smooth ? ['--reference', join(this.folder(0), this.meshName)] : []),
      ...['--output', join(to, this.meshName), '--report', report, '--quiet'],
    ];
    const status = await runStep(process.execPath, [...process.execArgv, process.argv[1], ...args], '.', log);
    if (status !== 0)
      throw new StepError(`Adapting for cycle ${cycle} failed:\n${lastWords(log)}`, status === 2 ? 2 : 1);
    for (const line of readFileSync(log, 'utf8').split('\n')) if (line.startsWith('warning:')) say(line);
    const restart = readdirSync(to).find(
      (name) => name.startsWith(`${MESH}.`) && name !== this.meshName && name !== this.solution,
    );
    return { vertices: readJson<{ report: { output: { vertices: number } } }>(report).report.output.vertices, restart };
  }

  /** Returns the path of the solver's log. */
  private async solve(cycle: number, restart: string | undefined): Promise<string> {
    const folder = this.folder(cycle),
      log = join(folder, 'solver.log');
    for (const config of this.configs)
      writeFileSync(join(folder, basename(config)), su2Config(config, this.meshName, restart && MESH));
    // The command runs in the cycle's folder, but names files as they are seen from here.
    const values: Record<string, string> = { mesh: this.meshName, restart: restart ?? '', cycle: String(cycle) };
    const command = this.plan.solver
      .replace(WORD, (word) =>
        this.configs.includes(word)
          ? basename(word)
          : isFile(word) && word !== this.solution
            ? shellWord(resolve(word))
            : word,
      )
      .replace(/\{(mesh|restart|cycle)\}/g, (_, name: string) => values[name]);
    const started = Date.now(),
      status = await runStep(command, undefined, folder, log);
    if (status !== 0)
      throw new StepError(
        `The solver ended with ${typeof status === 'number' ? 'status ' : ''}${status} in cycle ${cycle}:\n${lastWords(log)}`,
      );
    // File times are as coarse as two seconds on some disks.
    if (!((statSync(join(folder, this.solution), { throwIfNoEntry: false })?.mtimeMs ?? 0) > started - 2000)) {
      throw new StepError(`The solver wrote no ${quote(this.solution)} in cycle ${cycle}:\n${lastWords(log)}`);
    }
    return log;
  }

  private figures(cycle: number): Record<string, number> {
    const { history = this.configs.length > 0 ? SU2_FILES.history : undefined, watched } = this.plan;
    if (history === undefined) return {};
    const path = join(this.folder(cycle), history),
      row = lastRow(path);
    const forces = SU2_FORCES.filter((column) => column in row).map((column) => ({ column }));
    return figuresOf(row, [...forces, ...watched], path);
  }
}
