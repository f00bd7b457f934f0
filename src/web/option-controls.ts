// Controls for the options that the service describes in its OpenAPI document.
import { byId, element } from './dom.js';
import type { Options } from './request.js';

/** A query parameter of `adapt`. */
export interface Parameter {
  name: string;
  description?: string;
  schema: { type: string; enum?: string[] };
}

/** Each option with its label and a sample of its value, under the element that takes it. */
const OFFERED: Record<string, [name: string, label: string, sample?: string][]> = {
  'first-options': [['preset', 'Preset']],
  'more-options': [
    ['layers', 'Layers'],
    ['wallSpacing', 'Wall spacing', 'tag:height:growth:count'],
    ['yPlus', 'y+'],
    ['boundaryRoles', 'Roles', 'tag:wall'],
    ['minSize', 'Min. size'],
    ['maxSize', 'Max. size'],
    ['maxAspect', 'Max. aspect'],
    ['gradation', 'Gradation'],
    ['hausdorff', 'Hausdorff'],
    ['frozenTags', 'Frozen tags', 'inlet,outlet'],
    ['periodic', 'Periodic', 'left:right'],
    ['levelSet', 'Level set', 'field'],
    ['transfer', 'Transfer'],
    ['coupled', 'Coupled', 'rho,m,E'],
    ['axisymmetric', 'Axis'],
    ['elementOrder', 'Element order'],
    ['outputOrder', 'Output order'],
  ],
};

type Control = HTMLInputElement | HTMLSelectElement;

function controlFor({ name, schema }: Parameter, sample = 'default'): Control {
  if (schema.enum) {
    return element(
      'select',
      { name, id: name },
      new Option('default', ''),
      ...schema.enum.map((word) => new Option(word)),
    );
  }
  const type = schema.type === 'string' ? 'text' : 'number';
  return element('input', { name, id: name, type, step: 'any', placeholder: sample, autocomplete: 'off' });
}

export function offerOptions(parameters: Parameter[]): void {
  for (const [place, options] of Object.entries(OFFERED)) {
    const labels = options.flatMap(([name, label, sample]) => {
      const parameter = parameters.find((each) => each.name === name);
      const title = parameter?.description?.replaceAll('`', '');
      return parameter ? element('label', { title }, label, controlFor(parameter, sample)) : [];
    });
    byId(place).replaceChildren(...labels);
  }
}

const controls = (): Control[] => [...byId('goal').querySelectorAll<Control>('[name]')];

/** Only what was filled in, since a stated option overrides a preset's. */
export const readOptionControls = (): Options =>
  Object.fromEntries(controls().flatMap(({ name, value }) => (value.trim() ? [[name, value.trim()]] : [])));

export function setOptionControls(options: Options): void {
  for (const control of controls()) control.value = options[control.name] ?? '';
  if (controls().some((control) => control.value && byId('more').contains(control)))
    byId<HTMLDetailsElement>('more').open = true;
}
