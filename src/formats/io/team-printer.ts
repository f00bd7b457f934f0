import { forJobs, jobArray, type Task, type Team } from '../../tasks.js';
import { MAX_NUMBER_BYTES } from './print-decimal.js';
import { type ByteSink, Printer, printRows } from './printer.js';
import { type Column, fromRow, rowBytes } from './table.js';

const NUMBERS_PER_JOB = 2 ** 15;
const JOBS_PER_THREAD = 8;
const SLOT_BYTES = NUMBERS_PER_JOB * MAX_NUMBER_BYTES;

/** Prints large tables on several threads, a few pieces at a time into memory that is used again. */
export class TeamPrinter extends Printer {
  private readonly team: Team;
  private slots?: Uint8Array;

  constructor(team: Team, separator?: number, sink?: ByteSink) {
    super(separator, sink);
    this.team = team;
  }

  override table(rows: number, given: Column[]): void {
    const { team, separator } = this,
      jobRows = Math.floor(NUMBERS_PER_JOB / rowBytes(given, 1, 1));
    const batchJobs = JOBS_PER_THREAD * team.threads;
    if (team.threads < 2 || jobRows === 0 || rows < JOBS_PER_THREAD * jobRows) return super.table(rows, given);
    const slots = (this.slots ??= jobArray(team, Uint8Array, batchJobs * SLOT_BYTES));
    const columns = given.map((column) => ({ ...column, values: forJobs(team, column.values) }));
    for (let first = 0; first < rows; first += batchJobs * jobRows) {
      const jobs = { columns: fromRow(columns, first), rows: rows - first, jobRows, separator, slots };
      const lengths = team.runTasks(printTask, jobs, Math.min(batchJobs, Math.ceil(jobs.rows / jobRows)));
      lengths.forEach((length, job) => this.bytes(slots.subarray(SLOT_BYTES * job, SLOT_BYTES * job + length)));
    }
  }
}

interface PrintJobs {
  columns: Column[];
  rows: number;
  jobRows: number;
  separator: number;
  slots: Uint8Array;
}

/** Returns how many bytes it put into its slot. */
export const printTask: Task<PrintJobs, number> = {
  name: 'print',
  run({ columns, rows, jobRows, separator, slots }, job) {
    const view = new DataView(slots.buffer, SLOT_BYTES * job, SLOT_BYTES);
    return printRows(view, 0, columns, jobRows * job, Math.min(rows, jobRows * (job + 1)), separator);
  },
};
