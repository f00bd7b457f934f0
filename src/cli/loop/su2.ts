// SU2 takes its file names from its configuration, so each cycle gets a copy that names its own.
import { readFileSync } from 'node:fs';

export const SU2_FILES = { solution: 'flow', history: 'history.csv' };
export const SU2_FORCES = ['CL', 'CD'];

const lineOf = (key: string): RegExp => new RegExp(`^[ \\t]*${key}[ \\t]*=((?:.*\\\\\\s*\\n)*.*)$`, 'gim');

const valueOf = (text: string, key: string): string | undefined =>
  lineOf(key).exec(text)?.[1].replace(/%.*/, '').trim();

export const isSu2Config = (path: string): boolean =>
  /\.cfg$/i.test(path) &&
  ['SOLVER', 'MESH_FILENAME'].some((key) => valueOf(readFileSync(path, 'utf8'), key) !== undefined);

/** A list's entries, with some that the loop needs added. */
function listWith(text: string, key: string, usual: string, needed: string[]): string {
  const entries = (valueOf(text, key) ?? usual).split(/[\s(),\\]+/).filter((entry) => entry !== '');
  return `(${[...new Set([...entries, ...needed])].join(', ')})`;
}

/** The configuration for one cycle. `restart` is the name, without its extension, of the solution to start from. */
export function su2Config(path: string, mesh: string, restart: string | undefined): string {
  const text = readFileSync(path, 'utf8'),
    isAdjoint = /ADJOINT/i.test(valueOf(text, 'MATH_PROBLEM') ?? '');
  const settings = {
    MESH_FILENAME: mesh,
    MESH_FORMAT: 'SU2',
    READ_BINARY_RESTART: 'YES',
    OUTPUT_FILES: listWith(text, 'OUTPUT_FILES', 'PARAVIEW, SURFACE_PARAVIEW', ['RESTART']),
    // An adjoint run reads the flow that was solved just before it.
    ...(isAdjoint
      ? { SOLUTION_FILENAME: SU2_FILES.solution, RESTART_SOL: 'NO', CONV_FILENAME: 'adjoint-history' }
      : {
          SOLUTION_FILENAME: restart ?? 'none',
          RESTART_SOL: restart ? 'YES' : 'NO',
          RESTART_FILENAME: SU2_FILES.solution,
          CONV_FILENAME: 'history',
          TABULAR_FORMAT: 'CSV',
          HISTORY_OUTPUT: listWith(text, 'HISTORY_OUTPUT', 'ITER, RMS_RES', ['AERO_COEFF']),
        }),
  };
  const rest = Object.keys(settings).reduce((all, key) => all.replace(lineOf(key), ''), text);
  return `${rest}\n% Set by anisomesh loop\n${Object.entries(settings)
    .map(([key, value]) => `${key}= ${value}\n`)
    .join('')}`;
}

export const su2RanOut = (log: string): boolean =>
  /^Maximum number of iterations reached/m.test(readFileSync(log, 'utf8'));
