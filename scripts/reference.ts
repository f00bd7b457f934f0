import { ServiceSettings } from '../src/jobs/config.js';
import type { Operation } from '../src/operations/operation.js';
import { optionsOf } from '../src/operations/run.js';
import { describeSchema, describeWithDefault, kebabCase, plain, type Schema } from '../src/operations/schema-words.js';
import { ComputeSettings, variableName } from '../src/operations/settings.js';
import { loadOperations } from '../src/operations/table.js';

const NOTICE = '<!-- Written by `npm run generate` from the schemas. Edit those. -->';

function table(heads: string[], rows: string[][]): string {
  const line = (cells: string[]): string => `| ${cells.map((cell) => cell.replace(/[|<*]/g, '\\$&')).join(' | ')} |`;
  return [heads, heads.map(() => '---'), ...rows].map(line).join('\n');
}

const defaultOf = (schema: Schema): string =>
  schema.default === undefined ? '' : `\`${JSON.stringify(schema.default)}\``;

const optionRow = ([name, schema]: [string, Schema]): string[] => [
  `\`${name}\``,
  describeWithDefault(schema),
  describeSchema(schema),
];

const optionTable = (options: [string, Schema][]): string =>
  table(['Option', 'Meaning', 'Takes'], options.map(optionRow));

function section({ name, summary, options, extraMeshes = {} }: Operation): string {
  const own = Object.entries(plain(options).properties ?? {});
  const meshes = Object.entries(extraMeshes).map(
    ([member, { description, required }]) =>
      `It ${required ? 'needs' : 'may be given'} a mesh \`${member}\`. ${description}`,
  );
  const body = own.length > 0 ? optionTable(own) : 'It has no options of its own.';
  return [`## ${name}`, summary.replace(/\.?$/, '.'), ...meshes, body].join('\n\n');
}

export async function optionsPage(): Promise<string> {
  const operations = await loadOperations();
  const shared = Object.entries(plain(optionsOf(operations[0])).properties ?? {}).filter(
    ([name]) => !(name in operations[0].options.properties),
  );
  return `# Options

${NOTICE}

An option has the same name and default in the [library](library.md) and over [HTTP](http.md). In the [CLI](cli.md) it
is in kebab-case: \`maxAspect\` is \`--${kebabCase('maxAspect')}\`. Every operation takes:

${optionTable(shared)}

${operations.map(section).join('\n\n')}
`;
}

export function settingsPage(): string {
  const rows = (compute: boolean): string[][] =>
    Object.entries(plain(ServiceSettings).properties ?? {})
      .filter(([name]) => name in ComputeSettings.properties === compute)
      .map(([name, schema]) => [`\`${variableName(name)}\``, defaultOf(schema), schema.description ?? '']);
  const heads = ['Variable', 'Default', 'Meaning'];
  return `# Settings

${NOTICE}

Settings come from the environment, and are checked at the start. Each but the API keys is also a flag, which comes
first: \`ANISOMESH_MAX_INPUT_CELLS\` is \`--max-input-cells\`, and \`maxInputCells\` in the library's settings.

## Library, CLI and service

${table(heads, rows(true))}

## \`anisomesh serve\` and \`anisomesh worker\`

The service refuses to start if a variable's name is one letter away from one of these that is not set.

${table(heads, rows(false))}
`;
}
