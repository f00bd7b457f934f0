/** An element of index.html. */
export const byId = <Kind extends HTMLElement = HTMLElement>(id: string): Kind => document.getElementById(id) as Kind;
export const inputById = byId<HTMLInputElement>;
export const selectById = byId<HTMLSelectElement>;

/** Strings become text nodes, never markup: names and messages hold users' text. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const optionGroup = (label: string, options: HTMLOptionElement[]): HTMLOptGroupElement[] =>
  options.length > 0 ? [element('optgroup', { label }, ...options)] : [];

/** Replaces the choices, and selects the first of `wanted` that is among them. */
export function setChoices(select: HTMLSelectElement, choices: HTMLElement[], wanted: string[]): void {
  select.replaceChildren(...choices);
  const values = Array.from(select.options, ({ value }) => value);
  select.value = wanted.find((value) => values.includes(value)) ?? values[0];
}

/** The value of a choice is `kind:name`, and the name may hold more colons. */
export function splitChoice(value: string): [kind: string, name: string] {
  const [kind, ...rest] = value.split(':');
  return [kind, rest.join(':')];
}

export const count = (value: number): string => value.toLocaleString('en');

export function saveFile(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  element('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
