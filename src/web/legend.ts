import {
  cssColour,
  INK,
  mix,
  RAMP,
  rampColour,
  type ScaledColouring,
  scaleLabels,
  scalePosition,
  UNDEFINED_VALUE,
} from '../render/colours.js';
import type { TagKey } from '../render/tags.js';
import { count, element } from './dom.js';

const BINS = 48;
const MAX_KEYS = 60;

function bars({ at, values, scale }: ScaledColouring): HTMLElement {
  const counts = new Array<number>(BINS).fill(0);
  for (let i = 0; i < values.length; i++) {
    const position = scalePosition(scale, values[i]);
    if (!Number.isNaN(position)) counts[Math.max(0, Math.min(BINS - 1, Math.floor(position * BINS)))]++;
  }
  const [most, edges] = [Math.max(...counts), scaleLabels(scale, BINS + 1)];
  const columns = counts.map((inBin, bin) => {
    const title = `${edges[bin]} to ${edges[bin + 1]}: ${count(inBin)} ${at === 'cell' ? 'cells' : 'vertices'}`;
    const bar = element('span', { title });
    // The few worst cells matter most, so a bin that is not empty always shows.
    bar.style.height = inBin > 0 ? `max(2px, ${(100 * inBin) / most}%)` : '0';
    bar.style.background = cssColour(mix(rampColour((bin + 0.5) / BINS), INK, 0.15));
    return bar;
  });
  const ariaLabel = `Histogram. The fullest bin is ${columns[counts.indexOf(most)].title}.`;
  return element('div', { className: 'bars', role: 'img', ariaLabel }, ...columns);
}

/** A histogram for each mesh, over the colour bar that is their common axis. */
export function histograms(colourings: (ScaledColouring | undefined)[]): HTMLElement[] {
  const scale = colourings.find(Boolean)?.scale;
  if (!scale) return [];
  const ramp = element('div', { className: 'ramp' });
  ramp.style.background = `linear-gradient(to right, ${RAMP.map(cssColour).join()})`;
  const rows = colourings.flatMap((shown, i) =>
    shown ? [element('span', {}, i ? 'After' : 'Before'), bars(shown)] : [],
  );
  const ticks = element(
    'div',
    { className: 'ticks' },
    ...scaleLabels(scale, 5).map((text) => element('span', {}, text)),
  );
  return [element('div', { className: 'histogram' }, ...rows, ramp, ticks)];
}

/** Says what is grey, and why. `appliesTo` is given for a measure. */
export function greyNotes(colourings: (ScaledColouring | undefined)[], appliesTo?: string): HTMLElement[] {
  if (!colourings.some(Boolean)) return [];
  const reason = appliesTo ? `This measure is for ${appliesTo} only.` : 'The field has no value there.';
  return colourings.flatMap((shown, i) => {
    const pane = i ? 'After' : 'Before';
    if (!shown) return element('p', { className: 'hint' }, `${pane} has no such field, and shows its tags.`);
    let missing = 0;
    for (let k = 0; k < shown.values.length; k++) if (Number.isNaN(shown.values[k])) missing++;
    const [one, many] = shown.at === 'cell' ? ['cell is', 'cells are'] : ['vertex is', 'vertices are'];
    const label = `${pane}: ${count(missing)} ${missing === 1 ? one : many} grey. ${reason}`;
    return missing > 0 ? keyList([{ label, colour: UNDEFINED_VALUE, shape: 'area' }], 'Grey') : [];
  });
}

export function keyList(keys: TagKey[], ariaLabel = 'Tags'): HTMLElement {
  const distinct = [...new Map(keys.map((key) => [key.label + cssColour(key.colour), key])).values()];
  const items = distinct.slice(0, MAX_KEYS).map(({ label, colour, shape }) => {
    const swatch = element('i', { className: shape });
    swatch.style.background = cssColour(colour);
    return element('li', {}, swatch, label);
  });
  if (distinct.length > MAX_KEYS) items.push(element('li', {}, `and ${distinct.length - MAX_KEYS} more`));
  return element('ul', { className: 'keys', ariaLabel }, ...items);
}
