// The answers of `inspect` and `score`, for a person at a terminal.
import type { inspectOperation } from '../operations/inspect.js';
import type { Result } from '../operations/run.js';
import type { scoreOperation } from '../operations/score.js';
import { shortNumber } from '../render/colours.js';
import { columns, count } from './columns.js';
import { printable } from './terminal.js';

type Inspection = ReturnType<typeof inspectOperation.run>['details'];
type Scores = ReturnType<typeof scoreOperation.run>['details'];

/** What `score` writes for an infinite value. */
const INFINITE = 1e300;

const figure = (value: number): string => (value >= INFINITE ? 'inf' : shortNumber(value, 4));
const list = (values: number[]): string => values.map(figure).join(', ');

const table = (heads: string[], rows: string[][]): string[] =>
  rows.length > 0 ? ['', ...columns([heads, ...rows])] : [];

function inspection(found: Inspection): string[] {
  const { counts, extent } = found;
  const kinds = Object.entries(found.cellKinds).map(([kind, cells]) => `${count(cells)} ${kind}`);
  const tags = (noun: string, rows: Inspection['cellTags']): string[] =>
    table(
      [`${noun} tag`, 'count', 'size'],
      rows.map(({ tag, name, size, ...row }) => [`${tag} ${name ?? ''}`, count(row.count), figure(size)]),
    );
  const fields = (noun: string, rows: Inspection['fields']): string[] =>
    table(
      [noun, 'type', 'min', 'max'],
      rows.map(({ name, type, min, max }) => [name, type, list(min), list(max)]),
    );
  return [
    `${found.dimension}D mesh, ${found.valid ? 'valid' : 'NOT valid'}`,
    `vertices  ${count(counts.vertices)}`,
    `cells     ${kinds.join(', ') || 'none'}`,
    `facets    ${count(counts.facets)} listed, ${count(counts.boundaryFacets)} on the boundary`,
    `pieces    ${count(counts.pieces)}`,
    `extent    (${list(extent.min)}) to (${list(extent.max)})`,
    ...tags('cell', found.cellTags),
    ...tags('facet', found.facetTags),
    ...tags('edge', found.edgeTags),
    ...fields('field', found.fields),
    ...fields('cell field', found.cellFields),
    ...found.defects.flatMap(({ severity, code, messages, ...defect }) => [
      '',
      `${severity}: ${code} (${count(defect.count)})`,
      ...messages.map((message) => `  ${printable(message)}`),
    ]),
  ];
}

/** The numbers in a nest of objects, each under its path. */
function flattened(value: unknown, path: string): string[][] {
  if (typeof value === 'number') return [[path, figure(value)]];
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([name, member]) => flattened(member, path ? `${path}.${name}` : name));
}

function scores({ cells, inverted, flat, curvature, measures, estimates, aboveTolerance }: Scores): string[] {
  const rows = Object.entries(measures).map(([name, { min, mean, max, worst }]) => [
    name,
    ...[min, mean, max].map(figure),
    `${worst.at(0)?.cell ?? ''}`,
  ]);
  return [
    `${count(cells)} cells, ${count(inverted.length)} inverted, ${count(flat.length)} flat; curvature ${curvature}`,
    ...table(['measure', 'min', 'mean', 'max', 'worst cell'], rows),
    ...table(['whole mesh', ''], [...flattened(estimates, ''), ...flattened(aboveTolerance, 'aboveTolerance')]),
  ];
}

export const TABLES: Partial<Record<string, (result: Result) => string[]>> = {
  inspect: ({ details }) => inspection(details as Inspection),
  score: ({ details }) => scores(details as Scores),
};
