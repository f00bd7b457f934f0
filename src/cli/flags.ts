import type { TObject } from '@sinclair/typebox';
import { Option, type Command } from 'commander';
import type { OptionTexts } from '../operations/option-text.js';
import { choicesOf, kebabCase, plain, variantsOf, type Schema } from '../operations/schema-words.js';
import { groupOptions } from './help.js';

/** A longer list of choices would squeeze the column of descriptions, so it goes into that. */
const WIDEST_CHOICES = 24;

export const collect = (text: string, earlier: string[] = []): string[] => [...earlier, text];

function placeholder(schema: Schema): string {
  const choices = choicesOf(schema).join('|');
  const variants = variantsOf(schema);
  if (variants.every((variant) => 'const' in variant) && choices && choices.length <= WIDEST_CHOICES) return choices;
  if (variants.every(({ type }) => type === 'array')) return 'list';
  return variants.every(({ type }) => type === 'number' || type === 'integer') ? 'number' : 'value';
}

function helpFor(schema: Schema): string {
  const { description: own = '', default: fallback } = schema;
  const choices = choicesOf(schema);
  const description = choices.join('|').length > WIDEST_CHOICES ? `${own} Choices: ${choices.join(', ')}.` : own;
  const shown = fallback !== undefined && !/default/i.test(description);
  return shown ? `${description} Default: ${JSON.stringify(fallback).replaceAll('"', '')}.` : description;
}

function addFlag(command: Command, name: string, option: Schema, takesFile: boolean, texts: OptionTexts): void {
  const flag = kebabCase(name);
  if (option.type === 'boolean') {
    command.option(`--${flag}`, helpFor(option)).option(`--no-${flag}`, `The opposite of --${flag}.`);
    command.on(`option:${flag}`, () => texts.push([name, 'true']));
    command.on(`option:no-${flag}`, () => texts.push([name, 'false']));
  } else {
    command.addOption(new Option(`--${flag} <${takesFile ? 'field|file' : placeholder(option)}>`, helpFor(option)));
    command.on(`option:${flag}`, (text: string) => texts.push([name, text]));
  }
}

/** A flag for each option of a schema. Returns the function that gives what was typed, in the options' own names. */
export function addFlags(command: Command, schema: TObject, orFile: readonly string[] = []): () => OptionTexts {
  const texts: OptionTexts = [];
  for (const [name, option] of Object.entries(plain(schema).properties ?? {}))
    addFlag(command, name, option, orFile.includes(name), texts);
  return () => texts;
}

/** The same for the options of an operation, which the help shows in groups. */
export function addOptionFlags(command: Command, schema: TObject, orFile: readonly string[]): () => OptionTexts {
  const texts: OptionTexts = [];
  const { properties = {} } = plain(schema);
  for (const [heading, names] of groupOptions(Object.keys(properties))) {
    for (const name of names)
      addFlag(command.optionsGroup(heading), name, properties[name], orFile.includes(name), texts);
  }
  return () => texts;
}
