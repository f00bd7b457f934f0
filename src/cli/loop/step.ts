// Runs one program of a cycle, with its output in a log file.
import { spawn } from 'node:child_process';
import { closeSync, openSync, readFileSync } from 'node:fs';

const SHOWN_LINES = 8;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** A program failed. The message holds its own last words. */
export class StepError extends Error {
  readonly status: number;

  constructor(message: string, status = 1) {
    super(message);
    this.status = status;
  }
}

/** What a log says of a failure: from its first error on, or else its end. */
export function lastWords(log: string): string {
  const lines = readFileSync(log, 'utf8')
    .split(/\r?\n/)
    .filter((line) => /[\p{L}\d]/u.test(line));
  // MPI libraries call harmless things errors, so only a line that starts with the word counts.
  const first = lines.findIndex((line) => /^\s*(error|fatal)\b/i.test(line));
  return [...(first < 0 ? lines.slice(-SHOWN_LINES) : lines.slice(first, first + SHOWN_LINES)), `(from ${log})`]
    .map((line) => `  ${line}`)
    .join('\n');
}

/** Returns the exit status, or the signal that ended the program. With no `args`, `program` is a shell command. */
export async function runStep(
  program: string,
  args: string[] | undefined,
  cwd: string,
  log: string,
): Promise<number | string> {
  const output = openSync(log, 'w'),
    ownGroup = process.platform !== 'win32';
  const child = spawn(program, args ?? [], {
    cwd,
    shell: !args,
    stdio: ['ignore', output, output],
    detached: ownGroup,
  });
  // A solver under a shell or mpirun is several processes, and none may outlive the loop.
  const pass = (signal: NodeJS.Signals): void =>
    void (ownGroup ? process.kill(-child.pid!, signal) : child.kill(signal));
  for (const signal of SIGNALS) process.on(signal, pass);
  try {
    return await new Promise((resolve, reject) =>
      child.on('error', reject).on('exit', (status, signal) => resolve(status ?? signal!)),
    );
  } finally {
    for (const signal of SIGNALS) process.off(signal, pass);
    closeSync(output);
  }
}
