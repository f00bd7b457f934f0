import { type Dataset, vertexCount } from '../mesh/mesh.js';
import { byId, inputById, optionGroup, selectById, setChoices, splitChoice } from './dom.js';
import { readableName } from './names.js';
import { readOptionControls, setOptionControls } from './option-controls.js';
import type { Options } from './request.js';

const BY_PRESET = 'preset:';
const SIZE_KINDS = ['vertices', 'tolerance', 'size'];

/** Offers a dataset's fields. A tensor is most likely a metric; a scalar may be a size. */
export function offerFields({ mesh, fields, cellFields }: Dataset): void {
  const named = [...fields].filter(([, { tensor }]) => !tensor).map(([name]) => name);
  const tensors = [...fields].filter(([, { tensor }]) => tensor).map(([name]) => name);
  const sizes = named.filter(
    (name) => fields.get(name)!.width === 1 && fields.get(name)!.values.every((size) => size > 0),
  );
  const asField = (name: string): HTMLOptionElement => new Option(readableName(name), `field:${name}`);
  const select = selectById('field');
  setChoices(
    select,
    [
      ...named.map(asField),
      ...optionGroup('Cell fields', [...cellFields.keys()].filter((name) => !fields.has(name)).map(asField)),
      ...optionGroup(
        'Obey as it is',
        [...tensors, ...sizes].map(
          (name) =>
            new Option(`${readableName(name)}, as the ${tensors.includes(name) ? 'metric' : 'size'}`, `metric:${name}`),
        ),
      ),
      ...optionGroup('Tensor fields', tensors.map(asField)),
      ...(fields.size + cellFields.size > 0 ? [new Option('chosen by the preset', BY_PRESET)] : []),
    ],
    [select.value],
  );
  inputById('vertices').value = String(vertexCount(mesh));
  byId('no-field').hidden = select.length > 0;
  byId<HTMLFieldSetElement>('goal-fields').disabled = false;
}

export function clearFields(): void {
  selectById('field').replaceChildren();
  inputById('vertices').value = '';
  byId('no-field').hidden = byId<HTMLFieldSetElement>('goal-fields').disabled = true;
}

/** The `field` or `metric` option. */
export function readSubject(): Options {
  const { value } = selectById('field');
  return value && value !== BY_PRESET ? Object.fromEntries([splitChoice(value)]) : {};
}

/** The options of `adapt`. Also disables the controls that have no say in them. */
export function readGoal(): Options {
  const [field, norm, sizeKind, boundary] = ['field', 'norm', 'size-kind', 'boundary'].map(selectById);
  const isUniform = sizeKind.value === 'size';
  const subject = isUniform ? {} : readSubject();
  const followsField = !isUniform && field.length > 0 && !('metric' in subject);
  const hasSize = isUniform || followsField;
  field.disabled = isUniform || field.length === 0;
  norm.disabled = !followsField;
  byId<HTMLButtonElement>('adapt').disabled = !isUniform && field.length === 0;
  for (const kind of SIZE_KINDS) {
    inputById(kind).hidden = sizeKind.value !== kind;
    inputById(kind).disabled = sizeKind.value !== kind || !hasSize;
  }
  return {
    ...subject,
    ...(!norm.disabled && norm.value && { norm: norm.value }),
    ...(hasSize && { [sizeKind.value]: inputById(sizeKind.value).value }),
    ...(boundary.value && { boundary: boundary.value }),
    ...readOptionControls(),
  };
}

/** The preset `cfd` knows best which of a flow's fields to follow. Without it, one must be named. */
export function suitFieldToPreset(preset: string): void {
  const field = selectById('field');
  if (preset === 'cfd' && field.length > 0) field.value = BY_PRESET;
  else if (field.value === BY_PRESET) field.selectedIndex = 0;
}

/** Fills the form in so that `readGoal` gives these options. */
export function setGoal(options: Options): void {
  const subject = ['field', 'metric'].find((name) => name in options);
  if (!('size' in options)) selectById('field').value = subject ? `${subject}:${options[subject]}` : BY_PRESET;
  for (const name of ['norm', 'boundary']) selectById(name).value = options[name] ?? '';
  for (const kind of SIZE_KINDS.filter((name) => name in options)) {
    selectById('size-kind').value = kind;
    inputById(kind).value = options[kind];
  }
  setOptionControls(options);
}
