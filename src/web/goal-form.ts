import { type Dataset, vertexCount } from '../mesh/mesh.js';
import { byId, inputById, optionGroup, selectById, setChoices, splitChoice } from './dom.js';
import type { Options } from './request.js';

/** Offers a dataset's fields. A tensor is most likely a metric; a scalar may be a size. */
export function offerFields({ mesh, fields, cellFields }: Dataset): void {
  const named = [...fields].filter(([, { tensor }]) => !tensor).map(([name]) => name);
  const tensors = [...fields].filter(([, { tensor }]) => tensor).map(([name]) => name);
  const sizes = named.filter(
    (name) => fields.get(name)!.width === 1 && fields.get(name)!.values.every((size) => size > 0),
  );
  const asField = (name: string): HTMLOptionElement => new Option(name, `field:${name}`);
  const select = selectById('field');
  setChoices(
    select,
    [
      ...named.map(asField),
      ...optionGroup('Cell fields', [...cellFields.keys()].filter((name) => !fields.has(name)).map(asField)),
      ...optionGroup(
        'Obey as it is',
        [...tensors, ...sizes].map(
          (name) => new Option(`${name}, as the ${tensors.includes(name) ? 'metric' : 'size'}`, `metric:${name}`),
        ),
      ),
      ...optionGroup('Tensor fields', tensors.map(asField)),
    ],
    [select.value],
  );
  inputById('vertices').value = String(vertexCount(mesh));
  byId('no-field').hidden = select.length > 0;
  byId<HTMLFieldSetElement>('goal-fields').disabled = select.length === 0;
}

export function clearFields(): void {
  selectById('field').replaceChildren();
  inputById('vertices').value = '';
  byId('no-field').hidden = byId<HTMLFieldSetElement>('goal-fields').disabled = true;
}

/** The `field` or `metric` option. */
export function readSubject(): Options {
  const { value } = selectById('field');
  return value ? Object.fromEntries([splitChoice(value)]) : {};
}

/** The options of `adapt`. Also disables the controls that have no say in them. */
export function readGoal(): Options {
  const subject = readSubject();
  const [norm, size, boundary] = ['norm', 'size-kind', 'boundary'].map(selectById);
  norm.disabled = size.disabled = !('field' in subject);
  for (const kind of ['vertices', 'tolerance']) {
    inputById(kind).hidden = size.value !== kind;
    inputById(kind).disabled = size.value !== kind || size.disabled;
  }
  return {
    ...subject,
    ...(!norm.disabled && { norm: norm.value, [size.value]: inputById(size.value).value }),
    ...(boundary.value !== 'exact' && { boundary: boundary.value }),
  };
}
