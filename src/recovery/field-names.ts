// How an option names a field: "v", one of its components as "v[1]" or "v.y", and either with a weight as "v:2".
import { InputError } from '../errors.js';
import { tensorIndex } from '../math/symmetric.js';
import { quote } from '../words.js';
import type { RegionField } from './regions.js';

const COMPONENT = /^(.+)(?:\[(\d+)\]|\.([xyz]{1,2}))$/s;

/** The text before a weight, if there may be one. */
export function beforeWeight(text: string): string | undefined {
  const colon = text.lastIndexOf(':');
  return colon < 0 ? undefined : text.slice(0, colon);
}

/** The field and the component that the text would name, by its number or its axes. */
export function splitComponent(text: string): { name: string; component: number | string } | undefined {
  const match = COMPONENT.exec(text);
  return match ? { name: match[1], component: match[3] ?? Number(match[2]) } : undefined;
}

/** Every field that a choice may mean, since a field's own name may look like a component or a weight. */
export function namesIn(choice: string | { name: string }): string[] {
  const texts = typeof choice === 'string' ? [choice, beforeWeight(choice) ?? choice] : [choice.name];
  return texts.flatMap((text) => [text, splitComponent(text)?.name ?? text]);
}

/** One component as a field of its own. A vector's axes are x, y, z; a tensor's are xx, xy and so on. */
export function componentOf(
  field: RegionField,
  { name, component }: { name: string; component: number | string },
  option: string,
): RegionField {
  const { width, values, byRegion } = field,
    index = typeof component === 'number' ? component : indexOfAxes(field, component);
  if (!(index < width)) {
    throw new InputError(
      'unknown-field',
      `Option \`${option}\` names component ${component} of ${quote(name)}, which has only ` +
        (width > 1 ? `components 0 to ${width - 1}.` : 'component 0.'),
    );
  }
  const column = (rows: Float64Array): Float64Array =>
    new Float64Array(rows.length / width).map((_, row) => rows[width * row + index]);
  return { ...field, width: 1, tensor: false, values: column(values), byRegion: byRegion && column(byRegion) };
}

/** NaN if the field has no such axes. Three numbers may be either kind, and four or nine are a full matrix. */
function indexOfAxes({ width, tensor }: RegionField, axes: string): number {
  const [i, j] = [...axes].map((axis) => 'xyz'.indexOf(axis));
  if (j === undefined) return width <= 3 && !tensor ? i : NaN;
  if (width === 3 || width === 6) return tensorIndex(i, j);
  const dim = Math.sqrt(width);
  return (dim === 2 || dim === 3) && i < dim && j < dim ? dim * i + j : NaN;
}
