import type { Report } from '../adapt/report.js';
import type { Result } from '../operations/run.js';
import { shortNumber } from '../render/colours.js';

/** Measuring a result costs a tenth of the run. Above this size that is spent only if someone will read the figures. */
const CELLS_ALWAYS_MEASURED = 100_000;

function reportLines({ input, output, error, tolerance, quality }: Report): string[] {
  const verdict = tolerance ? `; the tolerance is ${tolerance.met ? 'met' : 'missed'}` : '';
  return [
    `vertices    ${input.vertices} -> ${output.vertices}`,
    `cells       ${input.cells} -> ${output.cells}`,
    ...(error
      ? [`error       ${shortNumber(error.before)} -> ${shortNumber(error.after)} (${error.norm}, estimated)${verdict}`]
      : []),
    `worst cell  quality ${shortNumber(quality.min, 2)} in the metric (mean ${shortNumber(quality.mean, 2)}; 1 is best)`,
  ];
}

/** What a person wants to know at the end of a run. `isWatched` if a terminal or a report file takes the figures. */
export function closingLines({ details, on }: Result, isWatched: boolean): string[] {
  const isMeasured = 'report' in details && (isWatched || on.cells.kinds.length <= CELLS_ALWAYS_MEASURED);
  const lines = isMeasured ? reportLines(details.report as Report) : [];
  return [...lines, `time        ${process.uptime().toFixed(1)} s`];
}
