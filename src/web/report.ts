import type { Warning } from '../runtime/context.js';
import type { AdaptReport } from '../operations/adapt/schema.js';
import { shortNumber } from '../render/colours.js';
import { byId, count, element } from './dom.js';

const ERRORS = [
  ['L2', 'L2 error'],
  ['H1', 'H1 error'],
  ['Linf', 'Largest error'],
] as const;

function table(headings: string[], rows: string[][]): HTMLElement {
  const head = element('tr', {}, ...headings.map((text) => element('th', { scope: 'col' }, text)));
  const body = rows.map(([name, ...cells]) =>
    element('tr', {}, element('th', { scope: 'row' }, name), ...cells.map((text) => element('td', {}, text))),
  );
  return element('table', {}, head, ...body);
}

function change(before: number, after: number): string {
  if (!(before > 0 && after > 0) || Math.abs(after / before - 1) < 0.005) return '';
  return after < before ? `÷ ${shortNumber(before / after)}` : `× ${shortNumber(after / before)}`;
}

const comparison = (name: string, { before, after }: { before: number; after: number }): string[] => [
  name,
  shortNumber(before),
  shortNumber(after),
  change(before, after),
];

function summary({ edgeLength, quality, tolerance, boundaryDistance }: AdaptReport): string {
  const missed = tolerance?.missedCells ? ` in ${count(tolerance.missedCells)} cells` : '';
  return [
    ...(tolerance ? [tolerance.met ? 'The tolerance is met.' : `The tolerance is missed${missed}.`] : []),
    `${shortNumber(100 * edgeLength.inRange)}% of edges fit the metric.`,
    `Cell quality in it averages ${shortNumber(quality.mean, 2)}, and is ${shortNumber(quality.min, 2)} at worst.`,
    `The boundary moved by at most ${shortNumber(boundaryDistance, 2)}.`,
  ].join(' ');
}

function layerTable({ layers = [] }: AdaptReport): HTMLElement[] {
  const rows = layers.map(({ tag, name, before, after }) => [
    name ?? `facet ${tag}`,
    `${before.count} → ${after.count}`,
    `${shortNumber(before.firstHeight.median, 2)} → ${shortNumber(after.firstHeight.median, 2)}`,
  ]);
  return rows.length > 0 ? [table(['Wall layer', 'Rows', 'First height'], rows)] : [];
}

function roles({ boundaries = [] }: AdaptReport): HTMLElement[] {
  const found = boundaries.map(({ tag, name, role }) => `${name ?? `facet ${tag}`}: ${role}`);
  return found.length > 0 ? [element('p', { className: 'hint' }, `Boundaries were taken as ${found.join('; ')}.`)] : [];
}

function reportParts(report: AdaptReport): HTMLElement[] {
  const { error, cellTags, facetTags } = report;
  const columns = ['Before', 'After', 'Change'];
  const sizes = (noun: string, tags: AdaptReport['cellTags']): string[][] =>
    tags.map((row) => comparison(row.name ?? `${noun} ${row.tag}`, row));
  return [
    ...(error
      ? [
          table(
            ['Estimate', ...columns],
            ERRORS.map(([norm, name]) => comparison(name, error[norm])),
          ),
        ]
      : []),
    ...layerTable(report),
    element('p', { className: 'hint' }, summary(report)),
    ...roles(report),
    element(
      'details',
      {},
      element('summary', { className: 'hint' }, 'Size of each tag'),
      table(['Tag', ...columns], [...sizes('region', cellTags), ...sizes('facet', facetTags)]),
    ),
  ];
}

export function showReport(report?: AdaptReport): void {
  const waiting = element('p', { className: 'hint' }, 'The error and quality show here once the mesh is adapted.');
  byId('report').replaceChildren(...(report ? reportParts(report) : [waiting]));
}

/** `add` keeps the warnings that are shown, and puts new ones first. */
export function showWarnings(warnings: Warning[], mode: 'replace' | 'add' = 'replace'): void {
  const list = byId('warnings');
  if (mode === 'replace') list.replaceChildren();
  const shown = Array.from(list.children, ({ textContent }) => textContent);
  const fresh = warnings.filter(({ message }) => !shown.includes(message));
  list.prepend(...fresh.map(({ code, message }) => element('li', { title: code }, message)));
  list.parentElement!.scrollTop = 0;
}
